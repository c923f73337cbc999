"""The real services, NATS and SQLite, with each forecast replaced by a number that takes no time."""

import itertools
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

from wellfront.client.calls import Client
from wellfront.client.stack import Stack
from wellfront.flow import tasks
from wellfront.model.job import Job, JobResult, Task
from wellfront.model.outcome import Outcome, Profile
from wellfront.runtime.settings import load_settings
from wellfront.servers.simulator import service


@contextmanager
def services(workers: int, slots: int, drift: float = 0.0, **settings: str) -> Iterator[tuple[Stack, Client]]:
    """With `drift`, each result is that many sm³ above the last, so that no search stalls."""
    stack = Stack(None, slots, settings)
    with closing(stack), closing(Client(stack.address("optimizer"), stack.client_settings)) as client:
        for name in ("nats", "optimizer", "gridmap", "trajectory"):
            stack.launch(name)
        for n in range(workers):
            stack.launch(f"simulator-{n}", [sys.executable, "-m", __spec__.name, str(drift)])
        for name in list(stack.processes)[1:]:
            stack.await_ready(name)
        yield stack, client


def _serve(drift: float) -> None:
    real, answered = tasks.perform, itertools.count()

    def perform(job: Job, *rest: object) -> tuple[JobResult, dict[str, bytes]]:
        if job.task != Task.FORECAST:
            return real(job, *rest)
        factors = sum(c.cf for well in job.forecast.wells for c in well.connections)
        gas = 1.3e9 + 1e5 * factors + drift * next(answered)
        return JobResult(job.id, Outcome(gas, 0.0, profile=Profile(*[tuple(range(60))] * 5))), {}

    tasks.perform = perform
    service.main(load_settings())


if __name__ == "__main__":
    _serve(float(sys.argv[1]))
