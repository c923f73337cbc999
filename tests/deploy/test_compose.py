"""What can be checked of the Compose file without an engine. tests/containers runs it."""

import json
import os
import subprocess
from pathlib import Path

from tests.support import ROOT, tool
from wellfront.runtime.settings import PORTS, Settings

COMPOSE = ROOT / "docker-compose.yml"


def services_with(**settings):
    """The services as Compose reads them, under these settings."""
    command = [tool("docker-compose"), "--file", COMPOSE, "--env-file", os.devnull, "config", "--format=json"]
    environment = {f"WELLFRONT_{name}": value for name, value in settings.items()}
    return json.loads(subprocess.check_output(command, env=environment))["services"]


def variables_of(service):
    """Those that are not empty, which means unset."""
    given = service["environment"]
    return {name.removeprefix("WELLFRONT_"): value for name, value in given.items() if value}


def test_the_dockerfile_is_sound():
    subprocess.run([tool("hadolint"), ROOT / "deploy/Dockerfile"], check=True)


def test_the_ports_are_those_of_release_1_and_on_loopback():
    published = {}
    for name, service in services_with().items():
        for port in service.get("ports", []):
            published[name] = f"{port['host_ip']}:{port['published']}"
    assert published == {
        "optimizer": "127.0.0.1:50054",
        "gateway": "127.0.0.1:8080",
        "prometheus": "127.0.0.1:9090",
        "grafana": "127.0.0.1:3000",
    }


def test_every_mounted_file_and_every_setting_exists():
    services = services_with()
    for service in services.values():
        assert all(Path(each["source"]).exists() for each in service["volumes"] if each["type"] == "bind")
    known = {f"WELLFRONT_{name.upper()}" for name in Settings.model_fields}
    for name in PORTS:
        assert services[name]["environment"].keys() <= known
        assert not any(variable.startswith("OIDC") for variable in variables_of(services[name]))


def test_every_service_is_told_of_the_issuer():
    issuer = {
        "OIDC_ISSUER": "https://id.example",
        "OIDC_AUDIENCE": "wellfront",
        "OIDC_JWKS_URL": "https://id.example/keys",
        "OIDC_ROLES_CLAIM": "realm_roles",
        "OIDC_GROUPS_CLAIM": "teams",
    }
    services = services_with(**issuer, OIDC_CA="ca.pem", PROPOSERS="3")
    for name in PORTS:
        variables = variables_of(services[name])
        assert issuer.items() <= variables.items()
        mounts = {each["target"]: each["source"] for each in services[name]["volumes"]}
        assert mounts[variables["OIDC_CA"]] == str(ROOT / "ca.pem")
    assert variables_of(services["optimizer"])["PROPOSERS"] == "3"
