"""A study under way in the containers, and a way to hold one of its runs until a fault is in place."""

import select
import subprocess

import grpc

from tests.containers.engine import python, wait_for
from tests.support import request_for, state_of
from wellfront.v1 import optimizer_pb2 as pb

BUDGET = 5


class Hold:
    """Stops a coming run of Flow in a simulator. The simulator goes on saying that the job is in progress."""

    def __init__(self, simulator, passing=0):
        self.simulator, self.flow, self.job = simulator, None, None
        command = ["docker", "exec", "--interactive", simulator.name, *python("hold_flow.py", passing)]
        self._watcher = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        assert self._watcher.stdout.readline() == b"watching\n"

    def has_caught(self):
        if self.flow is None and select.select([self._watcher.stdout], [], [], 0)[0]:
            self.flow = int(self._watcher.communicate()[0])
            self.job = wait_for("its entry in the log", self._job_in_hand)
        return self.flow is not None

    def _job_in_hand(self):
        entries = self.simulator.entries("job ")
        return entries and entries[-1]["message"] == "job started" and entries[-1]

    def wait(self):
        wait_for(f"a run of Flow in {self.simulator.name}", self.has_caught)
        return self

    def release(self):
        self.simulator.run("sh", "-c", f"kill -CONT {self.flow}")

    def service_process(self):
        """The id of Flow's parent."""
        return int(self.simulator.run("cat", f"/proc/{self.flow}/stat").split()[3])

    def entries(self, words):
        """What the simulator has logged of the held job."""
        return self.simulator.entries(words, job=self.job["job"], study=self.job["study"])


class Study:
    """NSGA-II proposes the same designs whatever the timing, and however many run at once."""

    def __init__(self, client, path, parallel=1):
        self._client = client
        options = {"algorithm": pb.ALGORITHM_NSGA2, "budget": BUDGET, "seed": 2, "parallel": parallel}
        wait_for("the optimizer's published port", self._is_reachable)
        self.id = client.submit(request_for(client, path, **options)).id

    def _is_reachable(self):
        try:
            self._client.stub.ListStudies(pb.ListStudiesRequest(), timeout=10)
        except grpc.RpcError:
            return False
        return True

    def status(self):
        return state_of(self._client, self.id)

    def design(self, name):
        return self._client.design(self.id, name)

    def results(self):
        """Wait for its end. Each design must be recorded once, from a simulation of this study."""
        wait_for("the study's end", lambda: self.status().state > pb.STUDY_STATE_RUNNING)
        status, designs = self.status(), self._client.designs(self.id, detail=True)
        assert (status.state, status.simulations, status.failed) == (pb.STUDY_STATE_DONE, BUDGET, 0), status
        simulated = [design for design in designs if design.job_id]
        assert len({design.job_id for design in simulated}) == len(simulated) == BUDGET
        assert all(design.started > status.created and not design.reused for design in simulated)
        return [_comparable(design) for design in designs]

    def delete(self):
        self._client.delete(self.id)


def _comparable(design):
    """All of a design but what differs between two studies of the same file."""
    for name in ("job_id", "started", "seconds"):
        design.ClearField(name)
    return design
