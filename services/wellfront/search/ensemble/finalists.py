"""The designs that the evidence so far would recommend, each made to fit its purpose."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.evaluation import statistics
from wellfront.model.design import Estimate
from wellfront.search.ensemble.evidence import Evidence
from wellfront.search.ensemble.preparation import Prepared
from wellfront.search.guided.pool import Rows
from wellfront.search.guided.refinement import Refinement, Score

_FOLDS = 5
_STEEP = 30.0  # what a percent beyond a limit costs, against a percent gained
_SHORTFALL = 5.0  # percent of gain, for a percent that the margin lacks
SURE = 0.85  # standard deviations by which the cheapest design should clear its test: 80% of them pass
_AIMS = 3  # times that a design is aimed anew, with the doubts of the last one

Worth = Callable[[Floats, Floats], Floats]  # of a design's gain and its extra cost


class Finalists:
    """Every design here is clear of itself. None is among those `barred`."""

    def __init__(
        self, evidence: Evidence, prepared: Prepared, barred: set[Rows], rng: np.random.Generator
    ) -> None:
        self.evidence, self._prepared, self._barred, self._rng = evidence, prepared, barred, rng
        self._pool, self._problem = evidence.pool, evidence.pool.problem
        self._refinement = Refinement(evidence.pool, prepared.watched)
        self._optimism: dict[int, float] = {}

    @cached_property
    def front(self) -> list[Rows]:
        """The best design at each of the trade-offs, and with optional wells for each number of them."""
        starts = zip(self._prepared.proxy_optima, self._prepared.trade_offs, strict=True)
        return [self._improved(rows, _at(trade_off)) for rows, trade_off in starts]

    def for_each_count(self) -> list[Rows]:
        """The most gain with each number of wells that may pass, fewest first."""
        best = {}
        for rows in sorted(self.front, key=self.gain):
            if rows not in self._barred and self.evidence.predict(rows).hoped_margin >= 0:
                best[len(self._pool.drilled(rows))] = rows
        return [rows for _, rows in sorted(best.items())]

    def most_profitable(self) -> Rows | None:
        """The highest value of its benefit less its cost."""
        assert self._problem.benefit_value
        metres_cost = self._pool.pools[0].baseline_cost * self._problem.metres_share
        worth = _at(metres_cost / (self._problem.benefit_value * self.evidence.in_benefit(100)))

        def profit(rows: Rows) -> float:
            return float(worth(np.array(self.gain(rows)), np.array(self._pool.extra_cost(rows))))

        starts = sorted(self._allowed(self.front) or self.front, key=profit)[-2:]
        found = self._allowed([*self.front, *(self._improved(rows, worth) for rows in starts)])
        return max(found, key=profit, default=None)

    def cheapest_on_target(self) -> Rows | None:
        """The least cost at which a design is likely to reach the target."""
        assert self._problem.target_benefit
        target = 100 * (self._problem.target_benefit / self.evidence.in_benefit(100) - 1)
        return self._cheapest_by(lambda rows: self.surplus(rows, SURE) - target)

    def best(self) -> Rows | None:
        """The most gain at no more cost than the baseline."""

        def worth(gain: Floats, extra_cost: Floats) -> Floats:
            return gain - 1e-3 * extra_cost - _STEEP * np.maximum(extra_cost, 0)

        starts = sorted(self.front, key=lambda rows: abs(self._pool.extra_cost(rows)))[:2]
        found = self._allowed([*self.front, *(self._improved(rows, worth) for rows in starts)])
        return max((rows for rows in found if self._pool.extra_cost(rows) <= 0), key=self.gain, default=None)

    def cheapest(self, sure: float = SURE) -> Rows | None:
        """The least cost at which a design is likely to prove that it loses nothing."""
        return self._cheapest_by(lambda rows: self.surplus(rows, sure))

    def _cheapest_by(self, surplus: Callable[[Rows], float]) -> Rows | None:
        """Among the designs whose `surplus` of gain is 0 or more."""
        near = sorted(self.front, key=lambda rows: abs(surplus(rows)))
        starts, tried = near[:1], [*self.front]
        if self._problem.space.optional:  # the nearest may have too few wells to get there, or too many
            enough = [rows for rows in near if surplus(rows) >= 0]
            starts += sorted(enough, key=lambda rows: len(self._pool.drilled(rows)))[:1]
        for start in dict.fromkeys(starts):
            rows = start
            for _ in range(_AIMS):
                rows = self._improved(rows, _cheapest_with(self._in_general(rows) - surplus(rows) + 0.01))
                tried.append(rows)
        passing = [rows for rows in self._allowed(tried) if surplus(rows) >= 0]
        return min(passing, key=self._pool.extra_cost, default=None)

    def between(self, cheap: Rows, dear: Rows) -> Rows | None:
        """The design that stands highest above the line between two others."""
        extra = self._pool.extra_cost(dear) - self._pool.extra_cost(cheap)
        if extra <= 0:
            return None
        slope = max((self.gain(dear) - self.gain(cheap)) / extra, self._prepared.trade_offs.min())
        found = self._allowed([self._improved(start, _at(slope)) for start in (cheap, dear)])
        inner = [rows for rows in found if rows not in (cheap, dear)]
        return max(
            inner, key=lambda rows: self.gain(rows) - slope * self._pool.extra_cost(rows), default=None
        )

    def gain(self, rows: Rows) -> float:
        """A design's risked gain on the realisations searched."""
        return float(statistics.risked(self.evidence.predict(rows).gains, self._problem.risk))

    def surplus(self, rows: Rows, sure: float) -> float:
        """By how much a design should pass the test of "no loss", less `sure` standard deviations of that."""
        prediction, risk = self.evidence.predict(rows), self._problem.risk
        seen, unseen = len(prediction.gains), self._problem.held_out
        spread = statistics.deviation(prediction.gains, risk)
        bound = statistics.lower_bound(prediction.gains, risk, seen + unseen) - self.optimism(rows)
        from_unseen = spread * math.sqrt(unseen / (seen * (seen + unseen)))
        return bound - sure * math.hypot(prediction.error, from_unseen)

    def estimate(self, rows: Rows) -> Estimate:
        """A design's mean gain, with its optimism."""
        prediction = self.evidence.predict(rows)
        return Estimate(float(prediction.gains.mean()), prediction.error, self.optimism(rows))

    def optimism(self, rows: Rows) -> float:
        """That of the front's designs nearest in cost."""
        costs = np.array(list(map(self._pool.extra_cost, self.front)))
        nearest = np.argsort(np.abs(costs - self._pool.extra_cost(rows)), kind="stable")[:2].tolist()
        for at in nearest:
            if at not in self._optimism:
                self._optimism[at] = self._cross_validated(self.front[at], _at(self._prepared.trade_offs[at]))
        return max(float(np.mean([self._optimism[at] for at in nearest])), 0.0)

    def _cross_validated(self, rows: Rows, worth: Worth) -> float:
        """What a design gains on some realisations, over one that was fitted without them. By the proxies."""
        count = len(self._pool.pools)
        if count < 2:
            return 0.0
        with_them = self._by_realisation(rows, worth)
        without = np.zeros(count)
        for fold in range(min(_FOLDS, count)):
            others = [n for n in range(count) if n % _FOLDS != fold]
            refinement = Refinement(self._pool.among(others), self._refinement.watched)
            fitted = refinement.improve(rows, self._score(worth, others), self._rng)
            without[fold::_FOLDS] = self._by_realisation(fitted, worth)[fold::_FOLDS]
        risk = self._problem.risk
        return float(statistics.risked(with_them, risk) - statistics.risked(without, risk))

    def _by_realisation(self, rows: Rows, worth: Worth) -> Floats:
        return worth(self.evidence.in_general(rows), np.array(self._pool.extra_cost(rows)))

    def _in_general(self, rows: Rows) -> float:
        return float(statistics.risked(self.evidence.in_general(rows), self._problem.risk))

    def _allowed(self, designs: Sequence[Rows]) -> list[Rows]:
        distinct = [rows for rows in dict.fromkeys(designs) if any(rows) and rows not in self._barred]
        clear = [rows for rows in distinct if not self._refinement.too_close(rows)]
        return [rows for rows in clear if self.evidence.predict(rows).margin >= 0]

    def _improved(self, start: Rows, worth: Worth) -> Rows:
        return self._refinement.improve(start, self._score(worth, slice(None)), self._rng)

    def _score(self, worth: Worth, among: Sequence[int] | slice) -> Score:
        def score(rows: Sequence[int], well: int, features: Floats, extra_cost: Floats) -> Floats:
            gain, shortfall, risk_of_breach = self.evidence.of_choices(rows, well, features, among)
            return worth(gain, extra_cost) - _SHORTFALL * shortfall - risk_of_breach

        return score


def _at(trade_off: float) -> Worth:
    return lambda gain, extra_cost: gain - trade_off * extra_cost


def _cheapest_with(needed: float) -> Worth:
    """Gain beyond what is needed counts a little, so that another well can then be shortened."""
    return lambda gain, extra_cost: 0.5 * gain - extra_cost - _STEEP * np.maximum(needed - gain, 0)
