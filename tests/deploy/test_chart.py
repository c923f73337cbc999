"""What the chart renders, and what it refuses."""

import json
import shutil
import subprocess

import helm_python
import pytest
import yaml

from tests.deploy.chart import CHART, VALUES, of_kind, render
from tests.support import ROOT, need, tool
from tests.test_promises import RELEASE
from wellfront.runtime.bus import JOBS
from wellfront.runtime.settings import PORTS, Settings


@pytest.mark.parametrize("name", VALUES)
def test_the_chart_lints_and_renders_valid_confined_pods(name, tmp_path):
    assert not helm_python.lint(CHART, VALUES[name], strict=True)["errors"]
    manifests = render(VALUES[name])
    (tmp_path / "all.yaml").write_text(yaml.safe_dump_all(manifests))
    done = subprocess.run(
        [tool("kubernetes-validate"), "--strict", tmp_path / "all.yaml"], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
    deployments = of_kind(manifests, "Deployment")
    assert len(deployments) == 5 + (name != "external")
    for pod in (each["spec"]["template"]["spec"] for each in deployments.values()):
        (container,) = pod["containers"]
        assert pod["securityContext"]["runAsNonRoot"]
        assert container["securityContext"]["readOnlyRootFilesystem"]
        assert {"startupProbe", "readinessProbe", "livenessProbe", "resources"} <= container.keys()
        assert {mount["name"] for mount in container["volumeMounts"]} == {
            volume["name"] for volume in pod["volumes"]
        }
        settings = [
            each["name"].removeprefix("WELLFRONT_").lower()
            for each in container["env"]
            if each["name"].startswith("WELLFRONT_")
        ]
        assert set(settings) <= Settings.model_fields.keys()


def test_keda_watches_the_real_queue_and_owns_the_replicas():
    manifests = render(VALUES["everything"])
    scaled = of_kind(manifests, "ScaledObject")["wf-simulator"]["spec"]
    trigger = scaled["triggers"][0]["metadata"]
    assert (trigger["stream"], trigger["consumer"], trigger["lagThreshold"], scaled["minReplicaCount"]) == (
        JOBS.stream,
        JOBS.consumer,
        "2",
        0,
    )
    assert "replicas" not in of_kind(manifests, "Deployment")["wf-simulator"]["spec"]
    assert json.loads(of_kind(manifests, "ConfigMap")["wf"]["data"]["wellfront.json"])["panels"]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"simulator": {"slot": 2}}, "slot"),
        ({"simulator": {"slots": 0}}, "slots"),
        ({"nats": {"bundled": False}}, "nats"),
        ({"ingress": {"enabled": True}}, "ingress.host"),
        ({"oidc": {"issuer": "https://id.example"}}, "needs oidc.audience"),
        ({"oidc": {"audience": "wellfront"}}, "needs oidc.issuer"),
        ({"oidc": {"issuer": "id.example", "audience": "wellfront"}}, "issuer"),
        (
            {"limits": {"objectStoreMb": 8193}},
            "does not fit the 10Gi volume of NATS. Lower it to 8192",
        ),
        ({"nats": {"persistence": {"size": "4096Mi"}}}, "raise nats.persistence.size"),
    ],
)
def test_wrong_values_are_refused(values, words):
    with pytest.raises(helm_python.HelmError, match=words):
        render(values)


@pytest.mark.parametrize(
    ("objects", "volume", "limit"),
    [
        (4096, {}, "9216MB"),
        (8192, {}, "9216MB"),
        (700, {"size": "1000Mi"}, "900MB"),
        (4096, {"size": "10Ti"}, "9437184MB"),
        (80_000, {"existingClaim": "ours"}, "90000MB"),
    ],
)
def test_the_limit_of_nats_lies_between_the_object_store_and_the_volume(objects, volume, limit):
    manifests = render({"limits": {"objectStoreMb": objects}, "nats": {"persistence": volume}})
    assert f"max_file_store: {limit} " in of_kind(manifests, "ConfigMap")["wf-nats"]["data"]["nats.conf"]


def variables_of(manifests, service):
    (container,) = of_kind(manifests, "Deployment")[f"wf-{service}"]["spec"]["template"]["spec"]["containers"]
    return {each["name"].removeprefix("WELLFRONT_"): each.get("value") for each in container["env"]}


def egress_of(manifests):
    return of_kind(manifests, "NetworkPolicy")["wf"]["spec"]["egress"]


def test_every_service_is_told_of_the_issuer():
    manifests = render(VALUES["users"])
    expected = {
        "OIDC_ISSUER": "https://id.example/realms/gas",
        "OIDC_AUDIENCE": "wellfront",
        "OIDC_JWKS_URL": "https://keys.example:8443/certs",
        "OIDC_ROLES_CLAIM": "realm_roles",
        "OIDC_GROUPS_CLAIM": "teams",
        "OIDC_CA": "/oidc/ca.crt",
    }
    for service in PORTS:
        assert expected.items() <= variables_of(manifests, service).items()
    assert variables_of(manifests, "optimizer")["PROPOSERS"] == "3"


def test_the_network_policy_opens_the_way_to_an_issuer_and_to_nothing_else():
    closed = egress_of(render({}))
    assert egress_of(render(VALUES["users"])) == [*closed, {"ports": [{"port": 443}, {"port": 8443}]}]
    rule = {"to": [{"ipBlock": {"cidr": "192.0.2.0/24"}}]}
    assert egress_of(render(VALUES["users"] | {"networkPolicy": {"oidcEgress": [rule]}})) == [*closed, rule]


def test_the_network_policy_lets_every_service_call_every_other():
    manifests = render({"networkPolicy": {"clients": []}})
    policy = of_kind(manifests, "NetworkPolicy")["wf"]["spec"]
    own = [{"podSelector": policy["podSelector"]}]
    assert {"from": own} in policy["ingress"]
    assert {"to": own} in policy["egress"]
    for deployment in of_kind(manifests, "Deployment").values():
        labels = deployment["spec"]["template"]["metadata"]["labels"]
        assert policy["podSelector"]["matchLabels"].items() <= labels.items()
    for service in ("gridmap", "simulator"):
        assert variables_of(manifests, service)["OPTIMIZER_ADDRESS"] == "wf-optimizer:50054"


def test_the_chart_renders_with_only_the_values_of_release_1(tmp_path):
    """So does `helm upgrade --reuse-values`, which ignores the new chart's defaults."""
    command = ["git", "-C", ROOT, "show", f"{RELEASE}:helm/wellfront/values.yaml"]
    released = need(subprocess.run(command, capture_output=True).stdout, f"commit {RELEASE}")
    chart = shutil.copytree(CHART, tmp_path / "wellfront")
    (chart / "values.yaml").write_bytes(released)
    assert of_kind(render({}, str(chart)), "Deployment").keys() == of_kind(render({}), "Deployment").keys()
