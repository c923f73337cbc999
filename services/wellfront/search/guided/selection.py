"""Chooses which of the optional wells to drill: adds, drops and swaps them, and re-aims the others."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.search.guided.pool import Rows
from wellfront.search.guided.refinement import Refinement, Score

_REAIMED = 2  # of the moves that look best before the other wells have given way


class Selection:
    """Every design that it makes is clear of itself, and has a well."""

    def __init__(self, refinement: Refinement[Any], score: Score, rng: np.random.Generator) -> None:
        self._refinement, self._score, self._rng = refinement, score, rng
        space = refinement.pool.problem.space
        self._optional = [well for well, name in enumerate(space.wells) if name in space.optional]

    def added(self, rows: Rows) -> Rows | None:
        """The best design with one more well."""
        return self._best_reaimed(self._additions(rows))

    def dropped(self, rows: Rows) -> Rows | None:
        """The best design with one well less."""
        return self._best_reaimed(self._removals(rows))

    def swapped(self, rows: Rows) -> Rows | None:
        """The best design with another well in place of one. It may be worse than `rows`."""
        moves = []
        for _, larger in self._additions(rows):
            moves += self._removals(larger, among=self._refinement.pool.drilled(rows))
        return self._best_reaimed(moves)

    def after_swaps(self, rows: Rows) -> Rows:
        """The design, once no swap improves it."""
        while (other := self.swapped(rows)) and self._worth(other) > self._worth(rows) + 1e-9:
            rows = other
        return rows

    def for_each_count(self) -> list[Rows]:
        """The best design found for each number of wells, fewest first."""
        pool = self._refinement.pool
        found = [self._refinement.improve((0,) * len(pool.wells), self._score, self._rng)]
        while larger := self.added(found[-1]):
            found.append(larger)
        for start in (found[-1], *self._without_each_pad(found[-1])):
            found.append(self._refinement.improve(start, self._score, self._rng))
            while smaller := self.dropped(found[-1]):
                found.append(smaller)
        best = {len(pool.drilled(rows)): rows for rows in sorted(found, key=self._worth)}
        return [self.after_swaps(rows) for _, rows in sorted(best.items())]

    def _without_each_pad(self, rows: Rows) -> list[Rows]:
        """A pad's price is saved only by its last well, which dropping one at a time would not foresee."""
        pool = self._refinement.pool
        on_pad: dict[str, list[int]] = {}
        for well, (name, space) in enumerate(pool.problem.space.wells.items()):
            if space.well.pad is not None and pool.problem.pad_cost([name]):
                on_pad.setdefault(space.well.pad, []).append(well)
        designs = []
        for wells in on_pad.values():
            if set(wells) <= set(self._optional) and set(pool.drilled(rows)) - set(wells):
                designs.append(tuple(self._left_out(n) if n in wells else row for n, row in enumerate(rows)))
        return designs

    def _left_out(self, well: int) -> int:
        return int(self._refinement.pool.wells[well].drilled.argmin())

    def _additions(self, rows: Rows) -> list[tuple[float, Rows]]:
        pool, moves = self._refinement.pool, []
        design = pool.interference(rows)
        for well in sorted(set(self._optional) - set(pool.drilled(rows))):
            scores = self._refinement.scores(design, well, self._score)
            if np.isfinite(scores.max()):
                moves.append((float(scores.max()), _with_row(rows, well, int(scores.argmax()))))
        return moves

    def _removals(self, rows: Rows, among: Iterable[int] | None = None) -> list[tuple[float, Rows]]:
        pool, moves = self._refinement.pool, []
        design, drilled = pool.interference(rows), pool.drilled(rows)
        if len(drilled) == 1:
            return []
        for well in sorted(set(self._optional).intersection(drilled if among is None else among)):
            scores = self._score(rows, well, *pool.alternatives(design, well))
            row = self._left_out(well)
            moves.append((float(scores[row]), _with_row(rows, well, row)))
        return moves

    def _best_reaimed(self, moves: Sequence[tuple[float, Rows]]) -> Rows | None:
        clear: list[Rows] = []
        for _, rows in sorted(moves, reverse=True)[: 2 * _REAIMED]:
            reaimed = self._refinement.improve(rows, self._score, self._rng)
            if not self._refinement.too_close(reaimed):
                clear.append(reaimed)
            if len(clear) == _REAIMED:
                break
        return max(clear, key=self._worth, default=None)

    def _worth(self, rows: Rows) -> float:
        pool = self._refinement.pool
        return float(self._score(rows, 0, *pool.alternatives(pool.interference(rows), 0))[rows[0]])


def first_optima(
    refinement: Refinement[Any],
    trade_offs: Floats,
    by_proxy: Callable[[float], Score],
    rng: np.random.Generator,
) -> tuple[list[Rows], Floats]:
    """Designs to refine, and their trade-offs: one for each, or with optional wells one for each count."""
    if not refinement.pool.problem.space.optional:
        return [(0,) * len(refinement.pool.wells)] * len(trade_offs), trade_offs
    optima, own_trade_offs = [], []
    for trade_off in trade_offs.tolist():
        designs = Selection(refinement, by_proxy(trade_off), rng).for_each_count()
        optima += designs
        own_trade_offs += [trade_off] * len(designs)
    return optima, np.array(own_trade_offs)


def _with_row(rows: Rows, well: int, row: int) -> Rows:
    return (*rows[:well], row, *rows[well + 1 :])
