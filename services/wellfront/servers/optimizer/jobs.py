"""One caller's jobs, and the order in which they ended."""

import math
import queue
import threading
from collections import deque
from collections.abc import Callable, Collection

from wellfront.base.errors import NotFoundError, SetupError, StoppedError, UnavailableError
from wellfront.model.job import Job, JobResult
from wellfront.servers.optimizer.dispatch import Dispatcher
from wellfront.servers.optimizer.store import Store
from wellfront.wire.convert import decode
from wellfront.wire.records import identified


class Jobs:
    """Leaving the `with` block stops those still running, unless `leave_running` is set."""

    def __init__(self, store: Store, dispatcher: Dispatcher, stop: threading.Event) -> None:
        self._store, self._dispatcher, self._stop = store, dispatcher, stop
        self._inbox: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._ended: list[str] = []
        self._published = 0  # of those without a result
        self._waiting_their_turn: deque[tuple[Job, bool]] = deque()
        self._obstacle = ""
        # Is told what holds the jobs up, and "" when that has passed. Without it, a fault is raised.
        self.on_obstacle: Callable[[str], None] | None = None
        self.leave_running = False
        self.most_at_once: float = math.inf  # further jobs wait here, so that other studies get their turn

    def __enter__(self) -> "Jobs":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._dispatcher.withdraw(self._inbox, cancel=not (self.leave_running or kind is UnavailableError))

    def submit(self, job: Job, retry: bool = False) -> str:
        """Have a job run, unless it already has a result; with `retry`, a successful one. Gives its id."""
        job = job if job.id else identified(job)
        if retry:
            self._store.forget_failure(job.id)
        self._publish_in_turn((job, False))
        return job.id

    def resume(self, job_id: str) -> None:
        """Wait again for a stored job, which may be running or answered already."""
        message = self._store.job(job_id)
        if message is None:
            raise NotFoundError("the study or its model was deleted meanwhile.")
        self._publish_in_turn((decode(Job, message), True))

    def _publish_in_turn(self, *more: tuple[Job, bool]) -> None:
        self._waiting_their_turn.extend(more)
        while self._waiting_their_turn and self._published < self.most_at_once:
            job, again = self._waiting_their_turn.popleft()
            self._dispatcher.submit(job, self._inbox, again)
            self._published += 1

    def next(self, among: Collection[str], wait: bool = True) -> JobResult | None:
        """The result of the first of these jobs to end. Without `wait`, None if none has."""
        while not self._stop.is_set():
            for name in self._ended:
                if name in among:
                    self._ended.remove(name)
                    return self._stored(name)
            try:
                self._ended.append(self._inbox.get(wait, 0.1))
            except queue.Empty:
                if not wait:
                    return None
                self._tell(self._dispatcher.obstacle)
            else:
                self._tell("")
                self._published -= 1
                self._publish_in_turn()
        raise StoppedError

    def _tell(self, obstacle: str) -> None:
        if self.on_obstacle is None:
            if obstacle and (fault := self._dispatcher.fault):
                raise SetupError(fault)
        elif obstacle != self._obstacle:
            self._obstacle = obstacle
            self.on_obstacle(obstacle)

    def result(self, job_id: str) -> JobResult:
        """Wait for one job."""
        result = self.next({job_id})
        assert result
        return result

    def _stored(self, job_id: str) -> JobResult:
        result = self._store.result(job_id)
        if result is None:
            raise NotFoundError("the study or its model was deleted meanwhile.")
        return result
