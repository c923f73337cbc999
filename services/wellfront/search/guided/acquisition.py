"""The worth of simulating a design next: its expected gain in hypervolume, if it keeps the constraints."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import ndtr

from wellfront.base.arrays import Bools, Floats
from wellfront.model.design import Estimate
from wellfront.search.guided.classifier import Classifier
from wellfront.search.guided.evidence import Evidence
from wellfront.search.guided.improvement import Improvement
from wellfront.search.guided.pool import Pool, Rows
from wellfront.search.guided.refinement import Score
from wellfront.search.guided.surrogate import Surrogate

REACH = 1.5  # standard deviations of a well's descriptors, over which its paths count as alike
_LEAST_SPREAD = 0.02  # of a descriptor
_AVOIDED = 4  # trials for which a failed design's place on the front counts as taken


def spread_of(descriptors: Floats, drilled: Bools) -> Floats:
    """How much one well's paths differ, in each descriptor."""
    paths = descriptors[drilled] if drilled.any() else descriptors
    return np.asarray(np.maximum(paths.std(axis=0), _LEAST_SPREAD))


def path_likeness(first: Floats, second: Floats) -> Floats:
    """From 0 to 1, between each two paths. Their descriptors are in units of `REACH` spreads."""
    return np.asarray(np.exp(-cdist(first, second, "sqeuclidean") / 2))


class Acquisition:
    """The models of the benefit, of each margin and of each rule that has been broken, over one pool."""

    def __init__(
        self, pool: Pool, evidence: Evidence, rows: Sequence[Rows], spreads: Sequence[Floats]
    ) -> None:
        """`rows` are the evidence's trials in the pool, and `spreads` those of each well's descriptors."""
        self._rows, self._spreads = np.array(rows), spreads
        self._to_baseline = 100 / (100 + float(evidence.gains[0]))  # gains count from the reference
        self._classifiers: list[Classifier] = []
        self.use(pool)
        self.features = np.array(list(map(pool.features, rows)))
        by_well = np.array(list(map(self._likeness, rows))).swapaxes(0, 1)
        likeness = by_well.mean(axis=0)

        def surrogate(results: Floats) -> Surrogate:
            return Surrogate(self.features, likeness, results, evidence.suspect, evidence.origin)

        self._gain = surrogate(evidence.gains)
        self._margins = list(map(surrogate, evidence.margins))
        for broken in evidence.broken[evidence.broken.any(axis=1)]:
            self._classifiers.append(Classifier(self.features, by_well, evidence.simulated & ~broken, broken))
        self._rate_paths()
        # In percent of benefit, for each factor of e by which a design is less likely to keep the rules.
        self._risk_penalty = 1 + float(np.std(evidence.gains[evidence.simulated & ~evidence.suspect]))
        self._improvement = Improvement(pool, evidence, self._expected(evidence, likeness))

    def use(self, pool: Pool) -> None:
        """Move to an extension of the pool."""
        self._pool = pool
        self._alike = []  # for each well: each candidate's likeness to the path that it had in each trial
        for candidates, spread, tried in zip(pool.wells, self._spreads, self._rows.T, strict=True):
            scaled = candidates.descriptors() / (REACH * spread)
            self._alike.append(path_likeness(scaled, scaled[tried]))
        self._rate_paths()

    def of_designs(self, designs: Sequence[Rows]) -> Floats:
        """The worth of each design."""
        features = np.array(list(map(self._pool.features, designs)))
        likeness = np.array(list(map(self._likeness, designs))).mean(axis=1)
        extra_cost = np.array(list(map(self._pool.extra_cost, designs)))
        log_chance = np.array(list(map(self._log_chance_of_paths, designs))) + self._log_chance(features)
        wells = np.array([len(self._pool.drilled(rows)) for rows in designs], dtype=float)
        return self._worth(features, likeness, extra_cost, wells, log_chance)

    def predict(self, rows: Rows) -> Estimate:
        """A design's gain against the baseline."""
        likeness = self._likeness(rows).mean(axis=0)
        mean, deviation = self._gain.predict(self._pool.features(rows)[None], likeness[None])
        return Estimate(
            float((100 + mean[0]) * self._to_baseline - 100), float(deviation[0] * self._to_baseline)
        )

    def of_choices(self, rows: Sequence[int], well: int, features: Floats, extra_cost: Floats) -> Floats:
        """The worth of a design with each candidate of one well: a `Score`."""
        log_chance = self._log_chance_of_choices(rows, well, features)
        wells = len(set(self._pool.drilled(rows)) - {well}) + self._pool.wells[well].drilled.astype(float)
        return self._worth(features, self._likeness_of_choices(rows, well), extra_cost, wells, log_chance)

    def at_trade_off(self, trade_off: float, for_margin: bool) -> Score:
        """Scores by the expected benefit, or the least margin, less the cost and the risk of a breach."""
        surrogates = [self._gain]
        if for_margin and self._margins:
            surrogates = self._margins

        def score(rows: Sequence[int], well: int, features: Floats, extra_cost: Floats) -> Floats:
            likeness = self._likeness_of_choices(rows, well)
            expected = np.min([each.mean(features, likeness) for each in surrogates], axis=0)
            risk = -self._log_chance_of_choices(rows, well, features)
            return np.asarray(expected - trade_off * extra_cost - self._risk_penalty * risk)

        return score

    def _worth(
        self, features: Floats, likeness: Floats, extra_cost: Floats, wells: Floats, log_chance: Floats
    ) -> Floats:
        worth = self._improvement.of(extra_cost, wells, *self._gain.predict(features, likeness))
        for surrogate in self._margins:
            margin, deviation = surrogate.predict(features, likeness)
            worth *= ndtr(margin / deviation)
        return np.asarray(worth * np.exp(log_chance))

    def _expected(self, evidence: Evidence, likeness: Floats) -> list[tuple[Rows, float]]:
        """The running and the lately failed designs, with the gains that they are expected to have."""
        expected = []
        gains = self._gain.mean(self.features, likeness)
        promising = ~evidence.simulated
        for surrogate in self._margins:
            promising &= surrogate.mean(self.features, likeness) > 0
        for n in np.flatnonzero(promising):
            if evidence.trials[n].pending or n >= len(evidence.trials) - _AVOIDED:
                expected.append((tuple(self._rows[n].tolist()), float(gains[n])))
        return expected

    def _likeness(self, rows: Sequence[int]) -> Floats:
        """A design's likeness to each trial, well by well."""
        return np.array([alike[row] for alike, row in zip(self._alike, rows, strict=True)])

    def _likeness_of_choices(self, rows: Sequence[int], well: int) -> Floats:
        current = self._likeness(rows)
        return np.asarray((current.sum(axis=0) - current[well] + self._alike[well]) / len(rows))

    def _rate_paths(self) -> None:
        self._log_harmless = []  # for each well: the log of the chance that each candidate breaks no rule
        for well, alike in enumerate(self._alike):
            log_chance = np.zeros(len(alike))
            for classifier in self._classifiers:
                log_chance += classifier.log_chance_of_paths(well, alike)
            self._log_harmless.append(log_chance)

    def _log_chance_of_paths(self, rows: Sequence[int]) -> float:
        return float(sum(own[row] for own, row in zip(self._log_harmless, rows, strict=True)))

    def _log_chance(self, features: Floats) -> Floats:
        log_chance = np.zeros(len(features))
        for classifier in self._classifiers:
            log_chance += classifier.log_chance_of_designs(features)
        return log_chance

    def _log_chance_of_choices(self, rows: Sequence[int], well: int, features: Floats) -> Floats:
        own = self._log_harmless[well]
        others = self._log_chance_of_paths(rows) - own[rows[well]]
        return np.asarray(others + own + self._log_chance(features))
