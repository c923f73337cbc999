"""Improves a design one well at a time, and keeps its wells clear of one another."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.model.design import Candidate
from wellfront.search.guided.candidates import Candidates
from wellfront.search.guided.paths import TOLERANCE
from wellfront.search.guided.pool import Rows
from wellfront.search.interface import Problem

# Scores each candidate of one well. It takes the design's rows, that well, and `Pool.alternatives`.
Score = Callable[[Sequence[int], int, Floats, Floats], Floats]

_Choice = tuple[int, int]  # a well, and a row of its candidates
_Pair = tuple[_Choice, _Choice]  # the earlier well first

_PASSES = 3
_TRIED_FOR_CLEARANCE = (4, 24, 160)  # of the best candidates, in ever larger batches
_REPAIRS = 8  # tries at moving wells apart


class Choices(Protocol):
    """What is needed of a pool, of one realisation or of several. `Pool` describes it."""

    @property
    def problem(self) -> Problem: ...

    @property
    def wells(self) -> Sequence[Candidates]: ...

    def candidate(self, well: int, row: int) -> Candidate: ...

    def drilled(self, rows: Sequence[int]) -> list[int]: ...

    def interference(self, rows: Sequence[int]) -> Any: ...

    def alternatives(self, design: Any, well: int) -> tuple[Floats, Floats]: ...


_Pool = TypeVar("_Pool", bound=Choices)


class Refinement(Generic[_Pool]):
    """Coordinate ascent over a pool. `pool` may be replaced by an extension of itself.

    It moves the wells that a design has, and adds or drops none.
    """

    def __init__(self, pool: _Pool, watched: Iterable[int] = ()) -> None:
        self.pool = pool
        # Distances are slow, so only wells that have once come too close are measured at every step.
        self.watched = set(watched)
        self._clear: dict[_Pair, bool] = {}

    def improve(self, start: Rows, score: Score, rng: np.random.Generator) -> Rows:
        """The best design that changing one well at a time leads to. It is clear if `start` is."""
        start = self._moved_apart(start, score, rng)
        while True:
            rows = self._ascend(start, score, rng)
            too_close = self.too_close(rows)
            if not too_close:
                return rows
            if too_close <= self.watched:
                return start
            self.watched |= too_close

    def too_close(self, rows: Sequence[int]) -> set[int]:
        """The wells of a design that come too close to one another, or to an old well."""
        drilled = [(well, rows[well]) for well in self.pool.drilled(rows)]
        pairs = list(itertools.combinations(drilled, 2))
        self._measure(pairs)
        wells = {well for well, row in drilled if not self.pool.wells[well].usable[row]}
        for first, second in pairs:
            if not self._clear[first, second]:
                wells |= {first[0], second[0]}
        return wells

    def scores(self, design: Any, well: int, score: Score) -> Floats:
        """Of a design in the proxy with each path of one well. Rows that are no usable path have -inf."""
        own = self.pool.wells[well]
        scores = score(design.rows, well, *self.pool.alternatives(design, well))
        return np.where(own.drilled & own.usable, scores, -np.inf)

    def _moved_apart(self, start: Rows, score: Score, rng: np.random.Generator) -> Rows:
        """Place the wells that are too close anew, one by one; failing that, all of them, and at random."""
        too_close = self.too_close(start)
        self.watched |= too_close
        drilled = self.pool.drilled(start)
        for attempt in range(_REPAIRS if too_close else 0):
            design = self.pool.interference(start)
            moving = drilled if attempt % 2 else sorted(too_close)
            placed = [well for well in drilled if well not in moving]
            for well in rng.permutation(moving).tolist():
                scores = self.scores(design, well, score)
                order = np.argsort(-scores, kind="stable") if attempt < 2 else rng.permutation(len(scores))
                row = self._first_clear(design.rows, well, order[np.isfinite(scores[order])].tolist(), placed)
                if row is None:
                    break
                design.replace(well, row)
                placed.append(well)
            else:
                return tuple(design.rows)
        return start

    def _ascend(self, start: Rows, score: Score, rng: np.random.Generator) -> Rows:
        design, drilled = self.pool.interference(start), self.pool.drilled(start)
        for _ in range(_PASSES):
            before = list(design.rows)
            for well in rng.permutation(drilled).tolist():
                scores = self.scores(design, well, score)
                row = self._best_row(design.rows, well, scores)
                if scores[row] > scores[design.rows[well]]:
                    design.replace(well, row)
            if design.rows == before:
                break
        return tuple(design.rows)

    def _best_row(self, rows: Sequence[int], well: int, scores: Floats) -> int:
        """A watched well gets its best row that keeps clear of the other watched wells."""
        if well not in self.watched:
            return int(scores.argmax())
        order = np.argsort(-scores, kind="stable")
        better: list[int] = order[scores[order] > scores[rows[well]]].tolist()
        others = sorted(self.watched.intersection(self.pool.drilled(rows)) - {well})
        row = self._first_clear(rows, well, better, others)
        return rows[well] if row is None else row

    def _first_clear(
        self, rows: Sequence[int], well: int, choices: Sequence[int], others: Sequence[int]
    ) -> int | None:
        """The first of a well's choices that keeps clear of some other wells of a design."""
        in_place = [(other, rows[other]) for other in others]
        for count in _TRIED_FOR_CLEARANCE:
            pairs = {row: _pairs_with((well, row), in_place) for row in choices[:count]}
            self._measure(itertools.chain.from_iterable(pairs.values()))
            for row, own in pairs.items():
                if all(map(self._clear.get, own)):
                    return row
        return None

    def _measure(self, pairs: Iterable[_Pair]) -> None:
        new = [pair for pair in pairs if pair not in self._clear]
        if not new:
            return
        position: dict[_Choice, int] = {}
        for choice in itertools.chain.from_iterable(new):
            position.setdefault(choice, len(position))
        candidates = list(itertools.starmap(self.pool.candidate, position))
        positions = [(position[first], position[second]) for first, second in new]
        clear = self.pool.problem.clear_of_each_other(candidates, positions, TOLERANCE)
        self._clear.update(zip(new, clear.tolist(), strict=True))


def _pairs_with(choice: _Choice, others: Sequence[_Choice]) -> list[_Pair]:
    return [(min(choice, other), max(choice, other)) for other in others]
