"""The image and the containers are confined as the manual says, and hold all that Wellfront needs."""

import json

import pytest

from tests.containers.deployment import OURS
from tests.containers.engine import docker, wait_for
from tests.support import DECK, STUDY

USER = "10001:10001"


@pytest.mark.parametrize("service", OURS)
def test_a_service_has_no_privilege_and_writes_only_to_its_volumes(deployment, service):
    container = deployment.container(service)
    status = dict(line.split(":\t", 1) for line in container.run("cat", "/proc/1/status").splitlines()[:-1])
    assert set(status["Uid"].split() + status["Gid"].split()) == {"10001"}
    assert (int(status["CapBnd"], 16), status["NoNewPrivs"]) == (0, "1")
    assert "Read-only file system" in container.attempt("touch", "/var/tmp/file").stderr
    writable = {mount["Destination"]: mount["Name"] for mount in container.inspect()["Mounts"] if mount["RW"]}
    assert writable.keys() == ({"/tmp", "/data"} if service == "optimizer" else {"/tmp"})
    assert all(name.startswith(deployment.project) for name in writable.values())


def test_the_record_belongs_to_the_services_user(deployment):
    owners = deployment.container("optimizer").run("stat", "--format=%u:%g", "/data", "/data/wellfront.db")
    assert owners.split() == [USER, USER]


def test_the_image_holds_nothing_of_its_build(deployment):
    history = docker("history", "--no-trunc", deployment.image)
    assert "PIP_" not in history + docker("inspect", deployment.image)
    left = deployment.container("gateway").run("ls", "/", "/opt/wellfront/bin").split()
    assert "wellfront" in left
    assert not {"wheels", "source", "pip"} & set(left)


def test_a_guided_study_and_its_report_need_nothing_that_the_image_lacks(deployment):
    """The command line runs in the gateway's container, which has the token."""
    container = deployment.container("gateway")
    for name, text in (("TINY.DATA", DECK), ("study.yaml", STUDY)):
        container.run("tee", name, input=text)
    container.run("wellfront", "run", "study.yaml", "--out=out", "--budget=4", "--server=optimizer:50054")
    results = json.loads(container.run("cat", "out/results.json"))
    assert (results["state"], results["simulations"]) == ("done", 4)
    assert "plotly.js" in container.run("cat", "out/report.html")
    assert deployment.container("gridmap").run("find", "/tmp/numba", "-name", "*.nbc")
    with deployment.http("gateway") as gateway:
        (study,) = gateway.get("/v1/studies").json()["studies"]
    assert study["algorithm"] == "ALGORITHM_GUIDED"
    deployment.client.delete(study["id"])


def test_a_service_compiles_no_module_when_it_starts(deployment):
    program = "import wellfront.servers.optimizer.service"
    said = deployment.container("optimizer").attempt("python3", "-v", "-c", program).stderr
    loaded = [line for line in said.splitlines() if line.startswith("# code object from")]
    assert len(loaded) > 100
    assert [line for line in loaded if not line.endswith(".pyc'")] == []


def test_the_limit_of_nats_is_set_and_holds_the_object_store(deployment):
    store = wait_for(
        "the object store", lambda: (said := deployment.jetstream())["reserved_storage"] and said
    )
    assert (store["reserved_storage"], store["config"]["max_storage"]) == (4096 << 20, 1 << 40)


def test_the_published_ports_take_the_tokens_of_an_issuer_with_its_own_certificate(deployment, issuer):
    def listing(token):
        """The gateway checks the token, and then the optimizer does."""
        with deployment.http("gateway", token) as gateway:
            return gateway.get("/v1/studies").status_code

    with issuer.serving(deployment):
        wait_for("an accepted token", lambda: listing(issuer.token()) == 200)
        assert listing(issuer.token(aud="another")) == 401
        assert listing("another") == 401


def test_docker_finds_every_container_healthy(deployment):
    for container in deployment.containers():
        wait_for(
            container.name, lambda each=container: each.inspect()["State"]["Health"]["Status"] == "healthy"
        )
