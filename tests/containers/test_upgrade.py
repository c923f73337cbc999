"""Release 1's Compose file and image are replaced by today's in the middle of a study."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from tests.containers.deployment import OURS, Deployment
from tests.containers.engine import docker, wait_for
from tests.containers.studies import Hold, Study
from tests.servers.test_faults import record
from tests.support import ROOT
from tests.test_promises import release  # noqa: F401

FIXED_PORTS = {"optimizer": 50054, "gateway": 8080, "prometheus": 9090}  # release 1 has no setting for them


@pytest.fixture
def released(images, release, tmp_path_factory):  # noqa: F811
    """A deployment of release 1. Its Dockerfile has one base, which must hold the wheels."""
    images.make_build_base(release, "build-1")
    unnamed = []
    with closing(Deployment(images, tmp_path_factory.mktemp("upgrade"), FIXED_PORTS)) as deployed:
        deployed.use(release, images.name("release-1"))
        deployed.build(BASE=images.name("build-1"))
        deployed.start()
        for service in OURS:
            mounts = deployed.container(service).inspect()["Mounts"]
            unnamed += [mount["Name"] for mount in mounts if mount["Destination"] == "/tmp"]
        yield deployed
    docker("volume", "rm", "--force", *unnamed)


def test_a_study_of_release_1_ends_on_todays_image(images, released, field):
    study = Study(released.client, field)
    undisturbed = record(study.results())
    study.delete()

    hold = Hold(released.container("simulator"), passing=2)
    study = Study(released.client, field)
    hold.wait()
    wait_for("two results", lambda: study.status().simulations == 2)
    recorded = study.design("d001")
    old_optimizer = released.container("optimizer").inspect()["Id"]
    released.use(ROOT, images.name("wellfront"))
    with ThreadPoolExecutor() as pool:
        upgrade = pool.submit(released.start)
        wait_for("the old optimizer to stop", lambda: old_optimizer not in docker("ps", "--no-trunc"))
        hold.release()
        upgrade.result()
    released.wait_until_ready()

    assert {released.container(name).inspect()["Config"]["Image"] for name in OURS} == {released.image}
    assert record(study.results()) == undisturbed
    assert study.design("d001").started == recorded.started
    assert released.container("simulator").entries("job ended", study=study.id, design="d004")
