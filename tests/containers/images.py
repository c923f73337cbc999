"""Stand-ins for the public base images, made from Debian's and PyPI's packages without an image registry."""

import os
import shutil
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor

from tests.containers.engine import docker, run
from tests.support import need, tool

LABEL = "wellfront.test"
# The classic builder keeps no cache but images, which can all be found and removed.
CLASSIC_BUILDER = {"DOCKER_BUILDKIT": "0"}

# As in Docker's Python images, no module is compiled. What the bootstrap copies from this machine goes too.
_CLEAN = (
    'find "$1/usr" -name __pycache__ -prune -exec rm -r {} +; '
    'rm -rf "$1/etc/resolv.conf" "$1/etc/hostname" "$1/etc/apt/sources.list" "$1"/usr/share/locale/*'
)
_BUILD_BASE = """
COPY wheels /wheels
ENV PIP_NO_INDEX=1 PIP_FIND_LINKS=/wheels
"""
# These two have the user, the volume and the command line of nats:alpine and prom/prometheus, and their wget.
_NATS = """
COPY nats-server /usr/local/bin/
RUN ln -s /bin/busybox /usr/local/bin/wget
ENTRYPOINT ["nats-server"]
"""
_PROMETHEUS = """
COPY prometheus /usr/local/bin/
RUN ln -s /bin/busybox /usr/local/bin/wget && install -d -o nobody -g nogroup /prometheus
USER nobody
ENTRYPOINT ["prometheus", "--config.file=/etc/prometheus/prometheus.yml", "--storage.tsdb.path=/prometheus"]
"""


class Images:
    """Every image descends from `python` and inherits its label, by which `remove` finds them all."""

    def __init__(self, run_id, folder):
        self.run_id, self._folder = run_id, folder

    def name(self, role):
        return f"{self.run_id}-{role}"

    def make_bases(self, checkout):
        """Make `python`, `nats`, `prometheus`, and `build` with the wheels that a checkout needs."""
        need(os.geteuid() == 0, "the right to bootstrap Debian as root")
        programs = {"nats": tool("nats-server"), "prometheus": tool("prometheus")}
        bootstrap = tool("mmdebstrap")
        with ThreadPoolExecutor() as pool:
            download = pool.submit(self._download_wheels, checkout, "build")
            self._make_python(bootstrap)
            builds = []
            for role, recipe in (("nats", _NATS), ("prometheus", _PROMETHEUS)):
                (self._folder / role).mkdir()
                shutil.copy(programs[role], self._folder / role)
                builds.append(pool.submit(self._derive, role, recipe))
            download.result()
            self._derive("build", _BUILD_BASE)
            for build in builds:
                build.result()

    def make_build_base(self, checkout, role):
        """Another base with wheels, for another checkout."""
        self._download_wheels(checkout, role)
        self._derive(role, _BUILD_BASE)

    def _make_python(self, bootstrap):
        archive = self._folder / "python.tar"
        packages = "--include=python3,python3-venv,libstdc++6,passwd,busybox"
        run(bootstrap, "--variant=essential", packages, f"--customize-hook={_CLEAN}", "bookworm", archive)
        changes = [f"LABEL {LABEL}={self.run_id}", f"ENV PATH=/usr/local/bin:/usr/sbin:{os.defpath}"]
        docker("import", *(f"--change={change}" for change in changes), archive, self.name("python"))
        archive.unlink()

    def _download_wheels(self, checkout, role):
        """This machine's pip fetches them, so that no image needs its settings or its certificates."""
        project = tomllib.loads((checkout / "pyproject.toml").read_text())
        wanted = project["project"]["dependencies"] + project["build-system"]["requires"]
        options = ["--python-version=3.11", "--only-binary=:all:", "-c", checkout / "constraints.txt"]
        run(sys.executable, "-m", "pip", "download", *options, "-d", self._folder / role / "wheels", *wanted)

    def _derive(self, role, recipe):
        context = self._folder / role
        (context / "Dockerfile").write_text(f"FROM {self.name('python')}{recipe}")
        docker("build", "--force-rm", "--tag", self.name(role), context, env=os.environ | CLASSIC_BUILDER)
        shutil.rmtree(context)

    def remove(self):
        """Remove the images, with any container that a broken build has left."""
        ours = f"--filter=label={LABEL}={self.run_id}"
        for container in docker("ps", "--all", "--quiet", ours).split():
            subprocess.run(["docker", "rm", "--force", "--volumes", container], capture_output=True)
        docker("image", "prune", "--all", "--force", ours)
        assert not docker("images", "--all", "--quiet", ours)
