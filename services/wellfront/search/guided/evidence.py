"""The trials as arrays that the surrogates and the classifiers can be fitted to."""

from collections.abc import Sequence

import numpy as np

from wellfront.evaluation.front import Point, pareto, percent
from wellfront.model.trial import Trial
from wellfront.search.standing import Standing, point_of

FITTED = 250  # trials beside the baseline, at most: the time of a fit grows with the cube of their number


class Evidence:
    """The front of all trials, and the results of those that the models are fitted to.

    Gains and margins are in percent of the reference benefit, and NaN without a result.
    """

    def __init__(self, trials: Sequence[Trial]) -> None:
        self.count = len(trials)
        self.standing = standing = Standing(trials)
        reference = standing.reference
        qualified = [n for n, trial in enumerate(trials) if standing.qualifies(trial)]
        points = [Point(*map(percent, point_of(trials[n]), reference)) for n in qualified]
        on_front = [qualified[n] for n in pareto(points)]
        self.front = [points[n] for n in pareto(points)]  # in percent against the reference
        # The same, with the number of wells for a cost.
        counted = [
            Point(len(trials[n].design), own.benefit) for n, own in zip(qualified, points, strict=True)
        ]
        self.front_of_counts = [counted[n] for n in pareto(counted)]

        positions = _fitted(len(trials), standing.first, on_front)
        self.trials = [trials[position] for position in positions]
        self.origin = positions.index(standing.first)
        rules = trials[0].constraints
        assert rules, "the baseline has been simulated"
        self.gains = np.full(len(positions), np.nan)
        self.margins = np.full((len(rules.margins), len(positions)), np.nan)
        self.broken = np.zeros((len(rules.breaches), len(positions)), dtype=bool)
        self.suspect = np.zeros(len(positions), dtype=bool)  # a broken rule may have falsified its figures
        for n, trial in enumerate(self.trials):
            if trial.constraints:
                self.gains[n] = percent(point_of(trial).benefit, reference.benefit)
                self.margins[:, n] = 100 * np.array(trial.constraints.margins) / reference.benefit
                self.broken[:, n] = trial.constraints.breaches
                self.suspect[n] = standing.excess_breaches(trial) > 0
        self.simulated = ~np.isnan(self.gains)


def _fitted(count: int, first: int, on_front: list[int]) -> list[int]:
    """Positions of the baseline, the first trial that qualifies, the front, and then the latest trials."""
    stride = 1 + len(on_front) // (FITTED // 2)  # a long front leaves half of the room to the latest
    by_priority = dict.fromkeys([0, first, *on_front[::stride], *reversed(range(count))])
    return sorted(list(by_priority)[: 1 + FITTED])
