"""A process that computes searches for the optimizer, each in a thread of its own.

Its standard input is a socket, on which the optimizer sends one end of a new connection for each search.
Over that come a `SearchSpec` and then `Question`s. It ends when the optimizer does.
"""

import contextlib
import logging
import os
import signal
import socket
import threading
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from wellfront.base.errors import InputError, RunError
from wellfront.deck.facts import Facts
from wellfront.evaluation.planner import Planner
from wellfront.model.draw import Draw
from wellfront.model.study import Study
from wellfront.model.trial import Trial
from wellfront.runtime import logs
from wellfront.runtime.settings import load_settings
from wellfront.search.interface import Search
from wellfront.search.problem import StateId, problem_of, with_realisations
from wellfront.search.registry import SEARCHES
from wellfront.servers.optimizer.geometry import RemoteGeometry

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class RockSpec:
    """What a planner needs of one realisation."""

    name: str
    facts: Facts
    grid_id: str
    draw: Draw | None


@dataclass(frozen=True)
class SearchSpec:
    """All that a search is made from. `search.interface.Problem` describes the numbers."""

    study_id: str
    study: Study
    algorithm: str
    seed: int
    budget: int
    given: int
    first: RockSpec
    searched: tuple[RockSpec, ...] = ()  # with realisations, those that the search may see
    held_out: int = 0


@dataclass(frozen=True)
class Question:
    """A call of one of `Search`'s methods."""

    method: str
    states: Mapping[str, str]  # the id of each realisation's state, as far as the histories have run
    changed: Mapping[int, Trial] | None = None  # for a method that takes the trials: the new ones by position
    arguments: tuple[object, ...] = ()


@dataclass(frozen=True)
class Answer:
    """With `error`, the call failed."""

    value: Any = None
    warnings: tuple[str, ...] = ()
    stops_by_itself: bool = False
    error: InputError | RunError | None = None


class _HostedSearch:
    def __init__(self, spec: SearchSpec, geometry: RemoteGeometry) -> None:
        self._spec, self._geometry = spec, geometry
        self._states: dict[str, str] = {}
        self._trials: list[Trial] = []
        self._search: Search | None = None

    def answer(self, question: Question) -> Answer:
        self._states.update(question.states)
        arguments = question.arguments
        if question.changed is not None:
            for position, trial in question.changed.items():
                self._trials[position : position + 1] = [trial]
            arguments = (self._trials, *arguments)
        try:
            search = self._search = self._search or self._created()
            if question.changed is not None:
                search.prepare()
            value = getattr(search, question.method)(*arguments)
        except (InputError, RunError) as error:
            return Answer(error=error)
        except Exception as fault:
            log.exception("search failed", extra={"study": self._spec.study_id})
            message = f"Wellfront failed unexpectedly: {fault!r}. The optimizer's log has more."
            return Answer(error=RunError(message))
        return Answer(value, tuple(search.warnings), search.stops_by_itself)

    def _created(self) -> Search:
        spec = self._spec
        rocks = {rock.name: self._planned(rock) for rock in (spec.first, *spec.searched)}
        problem = problem_of(*rocks[spec.first.name], spec.seed, spec.budget, spec.given)
        if spec.searched:
            searched = {rock.name: rocks[rock.name] for rock in spec.searched}
            problem = with_realisations(problem, searched, spec.held_out)
        return SEARCHES[spec.algorithm].create(problem)

    def _planned(self, rock: RockSpec) -> tuple[Planner, StateId]:
        geometry = replace(self._geometry, grid_id=rock.grid_id, draw=rock.draw)
        return Planner(self._spec.study, rock.facts, geometry), partial(self._states.__getitem__, rock.name)


def _host(descriptor: int, geometry: RemoteGeometry) -> None:
    with Connection(descriptor) as optimizer, contextlib.suppress(EOFError, OSError):
        search = _HostedSearch(optimizer.recv(), geometry)
        while True:
            optimizer.send(search.answer(optimizer.recv()))


def main() -> None:
    """Take searches until the optimizer has gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a terminal sends it to the optimizer's whole group
    settings = load_settings()
    logs.configure("optimizer", settings.log_level)
    geometry = RemoteGeometry.connect(settings)
    control = socket.socket(fileno=0)
    with contextlib.suppress(OSError):
        while descriptors := socket.recv_fds(control, 1, 1)[1]:
            threading.Thread(target=_host, args=(descriptors[0], geometry), daemon=True).start()
    os._exit(0)  # a search may be in the middle of a call
