"""The parts of the optimizer that every study shares."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import grpc

from wellfront.base.errors import StoppedError, UnavailableError
from wellfront.evaluation.planner import Planner
from wellfront.model.study import Study
from wellfront.runtime.settings import Settings
from wellfront.servers.optimizer.dispatch import Dispatcher
from wellfront.servers.optimizer.geometry import RemoteGeometry
from wellfront.servers.optimizer.jobs import Jobs
from wellfront.servers.optimizer.models import Models
from wellfront.servers.optimizer.proposers import Proposers
from wellfront.servers.optimizer.store import Store
from wellfront.wire.messages import from_message


@dataclass(frozen=True)
class Context:
    """One for the whole process."""

    settings: Settings
    store: Store
    dispatcher: Dispatcher
    models: Models
    geometry: RemoteGeometry  # of no grid yet
    proposers: Proposers

    def jobs(self, stop: threading.Event) -> Jobs:
        """A caller's own set of jobs. Waiting for them ends when `stop` is set."""
        return Jobs(self.store, self.dispatcher, stop)

    @contextmanager
    def jobs_of_call(self, call: grpc.ServicerContext) -> Iterator[Jobs]:
        """Jobs that last as long as the caller waits."""
        gone = threading.Event()
        if not call.add_callback(gone.set):
            gone.set()
        try:
            with self.jobs(gone) as jobs:
                yield jobs
        except StoppedError:
            raise UnavailableError("the call was ended before its simulations.") from None

    def study(self, study_id: str) -> Study:
        """A stored study's definition."""
        return from_message(Study, self.store.request(study_id).spec)

    def planner(self, study: Study, model_id: str, grid_id: str) -> Planner:
        """For a study in a model whose grid Flow has written."""
        return Planner(study, self.models.get(model_id).facts, replace(self.geometry, grid_id=grid_id))
