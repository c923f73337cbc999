"""The chart's containers, run as processes on loopback."""

import base64
import os
import re
import ssl
import subprocess
from collections import defaultdict
from contextlib import closing

import grpc
import httpx
from grpc_health.v1 import health_pb2, health_pb2_grpc

from tests.deploy.chart import VALUES, of_kind, render
from tests.support import BIN, answers, cli, tool, until
from wellfront.base.janitor import Janitor
from wellfront.client.ports import Ports
from wellfront.runtime.bus import JOBS
from wellfront.runtime.settings import METRICS_PORTS, PORTS


class Host:
    """Stands in for a cluster's names, ports and mounts. All else is as the deployment gives it."""

    def __init__(self, folder):
        self.folder, self.janitor, self.spare_ports = folder, Janitor(), Ports()
        self.ports = defaultdict(self.spare_ports.take)

    def port(self, number):
        return self.ports[int(number)]

    def local(self, text, owner):
        text = re.sub(r"[\w.-]+:(\d{4,5})\b", lambda found: f"127.0.0.1:{self.port(found[1])}", text).replace(
            "0.0.0.0", "127.0.0.1"
        )
        return re.sub(
            r"(?<![\w/])/(data|tls|config)\b",
            lambda found: f"{self.folder}/{owner if found[1] == 'data' else found[1]}",
            text,
        )

    def environment(self, name, given):
        made = {key: self.local(str(value or ""), name) for key, value in given.items()}
        if health := made.get("WELLFRONT_HEALTH_PORT"):
            made["WELLFRONT_HEALTH_PORT"] = str(self.port(health))
        if name in PORTS:
            made |= {
                "WELLFRONT_PORT": str(self.port(PORTS[name])),
                "WELLFRONT_METRICS_PORT": str(self.port(METRICS_PORTS[name])),
            }
        return {
            "PATH": f"{BIN}:{os.defpath}",
            "TMPDIR": str(self.janitor.folder),
            "WELLFRONT_DATA_DIR": f"{self.folder}/{name}",
        } | made

    def start(self, name, command, given):
        with (self.folder / f"{name}.log").open("ab") as log:
            self.janitor.start(
                [self.local(word, name) for word in command], log, self.environment(name, given), self.folder
            )

    def mount(self, path, text):
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / path).write_text(self.local(text, "nats"))

    def close(self):
        self.janitor.close()
        self.spare_ports.close()


def test_a_study_and_the_helm_test_run_through_what_the_chart_starts_with_tls(tiny, tmp_path):
    manifests = render(VALUES["everything"])
    secret = {
        key: base64.b64decode(value).decode()
        for key, value in of_kind(manifests, "Secret")["wf"]["data"].items()
    }
    (tls := tmp_path / "tls").mkdir()
    certify = (
        "req -x509 -newkey rsa:2048 -nodes -keyout tls.key -out tls.crt -subj "
        "/CN=wf -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run([tool("openssl"), *certify.split()], cwd=tls, check=True, capture_output=True)
    (tls / "ca.crt").symlink_to("tls.crt")

    def variables(container):
        made = {}
        for each in container["env"]:
            value = secret[each["valueFrom"]["secretKeyRef"]["key"]] if "valueFrom" in each else each["value"]
            made[each["name"]] = re.sub(r"\$\((\w+)\)", lambda found: made[found[1]], value)
        return made

    containers = [
        each["spec"]["template"]["spec"]["containers"][0]
        for each in of_kind(manifests, "Deployment").values()
    ]
    with closing(Host(tmp_path)) as host:
        host.mount("config/nats.conf", of_kind(manifests, "ConfigMap")["wf-nats"]["data"]["nats.conf"])
        for container in containers:
            host.start(
                container["name"],
                container.get("command") or ["wellfront", *container["args"]],
                variables(container),
            )
        trust = ssl.create_default_context(cafile=tls / "ca.crt")
        for container in containers:
            for probe in (container[kind] for kind in ("startupProbe", "readinessProbe", "livenessProbe")):
                until(lambda probe=probe, container=container: passes(probe, container, host, trust))
        client = {"WELLFRONT_TOKEN": secret["token"], "WELLFRONT_TLS_CA": str(tls / "ca.crt")}
        server = f"127.0.0.1:{host.port(50054)}"
        assert (
            "unavailable"
            in cli("run", tiny, "--out", tmp_path / "plain", "--server", server, status=1).stderr
        )
        cli("run", tiny, "--out", tmp_path / "out", "--budget", 3, "--server", server, env=client)
        (test,) = of_kind(manifests, "Pod")["wf-test"]["spec"]["containers"]
        subprocess.run(
            test["command"] + test["args"],
            env=host.environment("test", variables(test)),
            cwd=tmp_path,
            check=True,
        )
        listed = httpx.get(
            f"https://127.0.0.1:{host.port(8080)}/v1/studies",
            verify=trust,
            trust_env=False,
            headers={"Authorization": f"Bearer {secret['token']}"},
        )
        assert [study["simulations"] for study in listed.json()["studies"]] == [3]
        queues = httpx.get(
            f"http://127.0.0.1:{host.port(8222)}/jsz?acc=$G&consumers=true", trust_env=False
        ).json()
        streams = {stream["name"]: stream for stream in queues["account_details"][0]["stream_detail"]}
        assert streams[JOBS.stream]["consumer_detail"][0]["num_pending"] == 0  # what KEDA reads


def passes(probe, container, host, trust):
    if "httpGet" in probe:
        port = next(
            each["containerPort"] for each in container["ports"] if each["name"] == probe["httpGet"]["port"]
        )
        return answers(
            f"{probe['httpGet'].get('scheme', 'http').lower()}://127.0.0.1:{host.port(port)}{probe['httpGet']['path']}",
            verify=trust,
        )
    with grpc.insecure_channel(f"127.0.0.1:{host.port(probe['grpc']['port'])}") as channel:
        try:
            return (
                health_pb2_grpc.HealthStub(channel)
                .Check(health_pb2.HealthCheckRequest(service=probe["grpc"]["service"]))
                .status
                == 1
            )
        except grpc.RpcError:
            return False
