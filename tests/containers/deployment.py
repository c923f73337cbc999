"""docker-compose.yml, brought up under a name of its own. Its one override file holds the images' names."""

import json
import os
import secrets
from contextlib import closing

import httpx
import yaml

from tests.containers.engine import Container, docker, run, wait_for
from tests.containers.images import CLASSIC_BUILDER
from tests.support import ROOT, tool
from wellfront.client.calls import Client
from wellfront.client.ports import Ports
from wellfront.runtime.settings import PORTS, Settings

OURS = tuple(PORTS)
SERVICES = ("nats", *OURS, "prometheus")  # not Grafana, which neither Debian nor PyPI has
ACK_WAIT = 5  # s


class Deployment:
    """`settings` are added to its .env file. `ports` are those published on loopback."""

    def __init__(self, images, folder, ports=None, settings=None):
        self.images, self.folder = images, folder
        self.project = f"{images.run_id}-{folder.name}"
        self.network = f"{self.project}_default"
        self.checkout, self.image = ROOT, images.name("wellfront")
        self._spare_ports = Ports()
        self.ports = ports or {
            name: self._spare_ports.take() for name in ("optimizer", "gateway", "prometheus")
        }
        self.token = secrets.token_hex(24)
        self.settings = {
            "TOKEN": self.token,
            "NATS_PASSWORD": "1" + secrets.token_hex(24),  # NATS must not read it as a number
            "ACK_WAIT": ACK_WAIT,
            "SIMULATOR_MEMORY": "512m",
            **{f"{name.upper()}_PORT": port for name, port in self.ports.items()},
            **(settings or {}),
        }
        self.client = self.client_with(self.token)
        self._configure()

    def client_with(self, token):
        return Client(f"127.0.0.1:{self.ports['optimizer']}", Settings(token=token))

    def use(self, checkout, image):
        """From now on, use another checkout's Compose file, and this image."""
        self.checkout, self.image = checkout, image
        self._configure()

    def _configure(self):
        names = {name: {"image": self.image if name in OURS else self.images.name(name)} for name in SERVICES}
        (self.folder / "images.yml").write_text(yaml.safe_dump({"services": names}))
        lines = [f"WELLFRONT_{name}={value}\n" for name, value in self.settings.items()]
        (self.folder / ".env").write_text("".join(lines))

    def compose(self, *arguments):
        files = ["--file", self.checkout / "docker-compose.yml", "--file", self.folder / "images.yml"]
        options = ["--project-name", self.project, "--env-file", self.folder / ".env", *files]
        environment = {name: value for name, value in os.environ.items() if not name.startswith("WELLFRONT_")}
        return run(tool("docker-compose"), *options, *arguments, env=environment | CLASSIC_BUILDER)

    def build(self, **arguments):
        self.compose("build", *(f"--build-arg={name}={value}" for name, value in arguments.items()))

    def start(self, simulators=1):
        """Start whatever is not running. Simulators beyond that number are stopped and removed."""
        self.compose("up", "--detach", "--no-build", f"--scale=simulator={simulators}", *SERVICES)

    def wait_until_ready(self):
        for container in self.containers():
            wait_for(f"{container.name} to be ready", container.is_ready)

    def containers(self, service=None):
        labels = [f"com.docker.compose.project={self.project}"]
        if service:
            labels.append(f"com.docker.compose.service={service}")
        names = docker("ps", "--all", "--format={{.Names}}", *(f"--filter=label={each}" for each in labels))
        return [Container(name) for name in sorted(names.split())]

    def container(self, service):
        (only,) = self.containers(service)
        return only

    def http(self, service, token=None):
        headers = {"Authorization": f"Bearer {token or self.token}"}
        address = f"http://127.0.0.1:{self.ports[service]}"
        return httpx.Client(base_url=address, headers=headers, trust_env=False, timeout=120)

    def metric(self, query):
        """The values that Prometheus gives."""
        with self.http("prometheus") as prometheus:
            answer = prometheus.get("/api/v1/query", params={"query": query}).raise_for_status().json()
        return [float(series["value"][1]) for series in answer["data"]["result"]]

    def jetstream(self):
        """What NATS says of its store."""
        address = "http://127.0.0.1:8222/jsz?streams=true"
        return json.loads(self.container("nats").run("wget", "-q", "-O", "-", address))

    def messages_in(self, queue):
        streams = self.jetstream()["account_details"][0]["stream_detail"]
        return next(each["state"]["messages"] for each in streams if each["name"] == queue.stream)

    def close(self):
        """Remove its containers, its network and its volumes."""
        with closing(self.client), closing(self._spare_ports):
            self.compose("down", "--volumes", "--remove-orphans", "--timeout=0")
        assert not self.containers()
        assert not docker("volume", "ls", "--quiet", f"--filter=name={self.project}")
        assert not docker("network", "ls", "--quiet", f"--filter=name={self.project}")
