"""The Docker engine, through its command line."""

import json
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from tests.support import need, tool

PATIENCE = 240  # s, for anything to happen on a loaded machine


def run(*command, **options):
    """A command's output. It must succeed."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, f"{command} failed:\n{done.stdout[-4000:]}{done.stderr[-4000:]}"
    return done.stdout.strip()


def docker(*arguments, **options):
    return run("docker", *arguments, **options)


def python(script, *arguments):
    """The command that runs a script of inside/ in a container."""
    source = (Path(__file__).parent / "inside" / script).read_text()
    return ["python3", "-I", "-S", "-c", source, *map(str, arguments)]


def require_engine():
    answer = subprocess.run([tool("docker"), "info"], capture_output=True)
    need(answer.returncode == 0, "a running Docker engine")


def wait_for(what, condition):
    """The condition's first true value. It is asked seldom, because most conditions start a process."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.3)
    return value


@dataclass(frozen=True)
class Container:
    name: str

    def inspect(self):
        return json.loads(docker("container", "inspect", self.name))[0]

    def run(self, *command, **options):
        return docker("exec", "--interactive", self.name, *command, **{"input": ""} | options)

    def attempt(self, *command):
        """Run a command that may fail."""
        return subprocess.run(["docker", "exec", self.name, *command], capture_output=True, text=True)

    def check_health(self):
        """Run its own health check now, without waiting for Docker's next."""
        _, *command = self.inspect()["Config"]["Healthcheck"]["Test"]
        return self.attempt(*command)

    def is_ready(self):
        return self.check_health().returncode == 0

    def says_not_ready(self):
        """A check that fails for want of an answer does not count."""
        return "not ready" in self.check_health().stderr

    def log(self):
        command = ["docker", "logs", self.name]
        return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout

    def entries(self, words, **ids):
        """Its log entries that hold these words and these ids."""
        entries = [json.loads(line) for line in self.log().splitlines() if line.startswith("{")]
        return [entry for entry in entries if words in entry["message"] and ids.items() <= entry.items()]
