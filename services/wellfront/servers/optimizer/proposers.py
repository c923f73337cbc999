"""Runs searches in processes of their own, so that they use every core and delay no call."""

import contextlib
import itertools
import logging
import operator
import os
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from multiprocessing.connection import Connection
from typing import Any

from wellfront.base.errors import RunError, StoppedError
from wellfront.model.design import Estimate
from wellfront.model.trial import Trial
from wellfront.search.interface import Proposal
from wellfront.servers.optimizer.proposer import Answer, Question, SearchSpec

log = logging.getLogger(__name__)

_PROGRAM = "from wellfront.servers.optimizer.proposer import main; main()"
_DEATHS = 3  # of a search's process during one question, before the study fails


class _Process:
    def __init__(self) -> None:
        self.searches = 0
        self._control, theirs = socket.socketpair()
        threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        with theirs:
            self._child = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM], stdin=theirs.fileno(), env=os.environ | threads
            )

    def is_alive(self) -> bool:
        return self._child.poll() is None

    def connect(self) -> Connection:
        """If the process has just died, the connection is closed at its other end."""
        ours, theirs = socket.socketpair()
        with theirs, contextlib.suppress(OSError):
            socket.send_fds(self._control, [b"."], [theirs.fileno()])
        return Connection(ours.detach())

    def end(self) -> None:
        self._child.kill()
        self._child.wait()
        self._control.close()


class Proposers:
    """Up to `most` processes, each started when all others have a search. Further searches share them."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._lock = threading.Lock()
        self._processes: list[_Process] = []

    def take(self) -> tuple[_Process, Connection]:
        """A place for one search, in the process that has the fewest."""
        with self._lock:
            for dead in [each for each in self._processes if not each.is_alive()]:
                self._end(dead)
            if len(self._processes) < self._most and all(each.searches for each in self._processes):
                self._processes.append(_Process())
            process = min(self._processes, key=lambda each: each.searches)
            process.searches += 1
            return process, process.connect()

    def give_back(self, process: _Process, is_computing: bool) -> None:
        """A search that is left while it computes is ended with its process, unless others share that."""
        with self._lock:
            process.searches -= 1
            if is_computing and not process.searches and process in self._processes:
                self._end(process)

    def discard(self, process: _Process) -> None:
        """Give no further search to a process that is dying, but may still look alive."""
        with self._lock:
            if process in self._processes:
                self._end(process)

    def _end(self, process: _Process) -> None:
        self._processes.remove(process)
        process.end()


class RemoteSearch:
    """The methods of `Search`, answered by a proposer. Each raises StoppedError once `stop` is set.

    A search keeps nothing that the trials do not hold, so if its process dies another takes over.
    """

    def __init__(
        self,
        proposers: Proposers,
        spec: SearchSpec,
        states: Callable[[], Mapping[str, str]],
        stop: threading.Event,
    ) -> None:
        self._proposers, self._spec, self._states, self._stop = proposers, spec, states, stop
        self._place: tuple[_Process, Connection] | None = None
        self._sent: list[Trial] = []
        self.warnings: tuple[str, ...] = ()
        self.stops_by_itself = True  # until the search has said

    def prepare_paths(self) -> None:
        """Do what can be done before the history has run."""
        self._ask("prepare_paths")

    def prepare(self) -> None:
        """Get ready to propose."""
        self._ask("prepare")

    def propose_runs(self, trials: Sequence[Trial], left: int) -> Proposal | None:
        """The next design, and where to run it."""
        proposal: Proposal | None = self._ask("propose_runs", trials, left)
        return proposal

    def estimates(self, trials: Sequence[Trial]) -> list[Estimate | None]:
        """Each trial's mean gain, if the search knows better than its runs."""
        return list(self._ask("estimates", trials))

    def close(self, is_computing: bool = False) -> None:
        """Free its memory and its place."""
        if self._place:
            process, connection = self._place
            self._place, self._sent = None, []
            connection.close()
            self._proposers.give_back(process, is_computing)

    def _ask(self, method: str, trials: Sequence[Trial] | None = None, *arguments: object) -> Any:
        for _ in range(_DEATHS):
            try:
                answer = self._exchange(method, trials, arguments)
            except (EOFError, OSError) as error:
                log.warning("a search's process ended: %r", error, extra={"study": self._spec.study_id})
                if self._place:
                    self._proposers.discard(self._place[0])
                self.close()
                continue
            if answer.error:
                raise answer.error
            self.warnings, self.stops_by_itself = answer.warnings, answer.stops_by_itself
            return answer.value
        raise RunError(f"the search's process died {_DEATHS} times in a row. Give the optimizer more memory.")

    def _exchange(self, method: str, trials: Sequence[Trial] | None, arguments: tuple[object, ...]) -> Answer:
        if self._place is None:
            self._place = self._proposers.take()
            self._place[1].send(self._spec)
        connection = self._place[1]
        connection.send(Question(method, self._states(), self._changed(trials), arguments))
        while not connection.poll(0.1):
            if self._stop.is_set():
                self.close(is_computing=True)
                raise StoppedError
        answer: Answer = connection.recv()
        return answer

    def _changed(self, trials: Sequence[Trial] | None) -> dict[int, Trial] | None:
        """The trials that the process does not have yet, by position."""
        if trials is None:
            return None
        replaced = itertools.compress(itertools.count(), map(operator.is_not, trials, self._sent))
        positions = [*replaced, *range(len(self._sent), len(trials))]
        self._sent = list(trials)
        return {position: trials[position] for position in positions}
