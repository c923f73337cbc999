"""The trials as the surrogates need them, and what they then predict of other designs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.evaluation.front import percent
from wellfront.evaluation.statistics import allowed_failures, allowed_shortfalls, risked
from wellfront.model.trial import Trial
from wellfront.search.ensemble.pool import EnsemblePool
from wellfront.search.ensemble.surrogate import Pairs, Surrogate
from wellfront.search.guided.acquisition import REACH, path_likeness, spread_of
from wellfront.search.guided.classifier import Classifier
from wellfront.search.guided.pool import Rows

FITTED = 500  # runs, at most: the time of a fit grows with the cube of their number


@dataclass(frozen=True, eq=False)
class Prediction:
    """One design on each realisation that the search sees, in percent. What has been simulated is exact."""

    gains: Floats
    error: float  # the standard deviation of their mean
    margin: float  # the least, of the worst realisation that must pass, less its own standard deviation
    hoped_margin: float  # the same, with that deviation added


class Evidence:
    """Fitted to the runs whose number is below `before`. `rows` are the trials' designs in the pool."""

    def __init__(
        self, pool: EnsemblePool, trials: Sequence[Trial], rows: Sequence[Rows], before: float, own_rows: int
    ) -> None:
        """The first `own_rows` of each well's rows set the scale on which paths are alike."""
        self.pool, self._risk = pool, pool.problem.risk
        self._names = list(pool.problem.realisations)
        known = [n for n, trial in enumerate(trials) if not n or _ended(trial, before)]
        self._rows = [rows[n] for n in known]
        self._scaled = [_scaled(pool, well, own_rows) for well in range(len(pool.wells))]
        self._alike = []  # for each well: each candidate's likeness to its path in each known design
        for scaled, tried in zip(self._scaled, np.array(self._rows).T, strict=True):
            self._alike.append(path_likeness(scaled, scaled[tried]))
        baseline = trials[0].runs
        self._base_benefit = np.array([baseline[name].objectives.benefit for name in self._names], float)
        # A row for each margin, and a column for each realisation.
        self._base_margins = 100 * np.array([_margins(baseline[name]) for name in self._names]).T
        self._base_margins /= self._base_benefit
        passing = pool.problem.min_passing
        self._allowed = [allowed_failures(passing, self._base_margins[0])]
        self._allowed += [allowed_shortfalls(passing, len(self._names))] * (len(self._base_margins) - 1)
        self._exact: dict[tuple[Rows, int], tuple[float, Floats]] = {}
        self._fit([trials[n] for n in known], before)
        self._log_harmless = self._rate_paths([trials[n] for n in known], before)

    def _fit(self, trials: Sequence[Trial], before: float) -> None:
        table = []  # rows of run number, design, realisation, gain and margins
        for design, trial in enumerate(trials[1:], 1):
            for name, run in _ended(trial, before).items():
                at = self._names.index(name)
                gain = percent(run.objectives.benefit or 0.0, self._base_benefit[at])
                margins = 100 * _margins(run) / self._base_benefit[at]
                self._exact[self._rows[design], at] = gain, margins
                if not _breaks(run, 0) or _breaks(trials[0].runs[name], 0):  # a breach may falsify them
                    table.append((run.number, design, at, gain, *(margins - self._base_margins[:, at])))
        columns = np.array(sorted(table)[-FITTED:]).reshape(-1, 4 + len(self._allowed)).T
        _, designs, realisations, gains = columns[:4]
        self._features = np.array(list(map(self.pool.features, self._rows)))
        which = designs.astype(int), realisations.astype(int)
        pairs, likeness = Pairs(*which, self._features[which]), self._likeness(self._rows)
        self._gain = Surrogate(pairs, gains, likeness)
        self._margins = [Surrogate(pairs, results, likeness) for results in columns[4:]]

    def _rate_paths(self, trials: Sequence[Trial], before: float) -> list[Floats]:
        """For each well, the log of the chance that each candidate breaks no rule that the baseline keeps."""
        log_harmless: list[Floats] = [np.zeros(len(alike)) for alike in self._alike]
        by_well = np.array(
            [alike[tried] for alike, tried in zip(self._alike, np.array(self._rows).T, strict=True)]
        )
        constraints = trials[0].constraints
        for rule in range(len(constraints.breaches) if constraints else 0):
            broken = np.zeros(len(trials), dtype=bool)
            for n, trial in enumerate(trials[1:], 1):
                runs = _ended(trial, before).items()
                broken[n] = any(
                    _breaks(run, rule) and not _breaks(trials[0].runs[name], rule) for name, run in runs
                )
            if broken.any():
                classifier = Classifier(self._features.mean(axis=1), by_well, ~broken, broken)
                for well, alike in enumerate(self._alike):
                    log_harmless[well] += classifier.log_chance_of_paths(well, alike)
        return log_harmless

    def _likeness(self, designs: Sequence[Rows]) -> Floats:
        """Between each two designs: the mean over their wells, from 0 to 1."""
        by_well = []
        for scaled, rows in zip(self._scaled, np.array(designs).T, strict=True):
            by_well.append(path_likeness(scaled[rows], scaled[rows]))
        return np.asarray(np.mean(by_well, axis=0))

    def of_choices(
        self, rows: Sequence[int], well: int, features: Floats, among: Sequence[int] | slice = slice(None)
    ) -> tuple[Floats, Floats, Floats]:
        """With each candidate of one well: the risked gain, the margin lacking, and the risk of a breach.

        `features` are those of the realisations `among`. Each one's own error is left out, because a design
        that exploited it would gain nothing on other rock.
        """
        gains = self._gain.in_general(features, self._shared(self._gain, rows, well))
        shortfall = np.zeros(gains.shape[1])
        for surrogate, base, failures in zip(self._margins, self._base_margins, self._allowed, strict=True):
            margins = surrogate.in_general(features, self._shared(surrogate, rows, well)) + base[among, None]
            allowed = failures * len(margins) // len(self._names)
            shortfall += np.maximum(-np.partition(margins, allowed, axis=0)[allowed], 0)
        return risked(gains, self._risk), shortfall, -self._log_harmless[well]

    def _shared(self, surrogate: Surrogate, rows: Sequence[int], well: int) -> Floats:
        others = sum(
            alike[row] for n, (alike, row) in enumerate(zip(self._alike, rows, strict=True)) if n != well
        )
        return np.asarray((others + self._alike[well]) @ surrogate.shared_weights / len(rows))

    def in_general(self, rows: Rows) -> Floats:
        """One design's gain on each realisation, without that one's own error."""
        return self._gain.in_general(self.pool.features(rows), self._shared(self._gain, rows, 0)[rows[0]])

    def predict(self, rows: Rows) -> Prediction:
        """One design, with each realisation's own error as far as it is known."""
        pairs, likeness = self._pairs([rows])
        gains, covariance = self._gain.predict(pairs, likeness)
        predicted = [surrogate.predict(pairs, likeness) for surrogate in self._margins]
        margins = self._base_margins + [mean for mean, _ in predicted]
        doubts = np.sqrt([own.diagonal() for _, own in predicted])
        for at in range(len(self._names)):
            if (rows, at) in self._exact:
                gains[at], margins[:, at] = self._exact[rows, at]
                covariance[at, :] = covariance[:, at] = doubts[:, at] = 0
        error = float(np.sqrt(max(covariance.mean(), 0)))
        return Prediction(gains, error, self._deciding(margins - doubts), self._deciding(margins + doubts))

    def _deciding(self, margins: Floats) -> float:
        return float(np.sort(margins)[np.arange(len(margins)), self._allowed].min())

    def in_benefit(self, gain: float) -> float:
        """What a gain in percent amounts to, in the benefit's unit."""
        return float(self._base_benefit.mean()) * gain / 100

    def covariance(self, designs: Sequence[Rows]) -> Floats:
        """Of the gains of every design on every realisation, design after design."""
        return self._gain.predict(*self._pairs(designs))[1]

    def _pairs(self, designs: Sequence[Rows]) -> tuple[Pairs, Floats]:
        design, realisation = np.divmod(np.arange(len(designs) * len(self._names)), len(self._names))
        features = np.vstack(list(map(self.pool.features, designs)))
        return Pairs(len(self._rows) + design, realisation, features), self._likeness([*self._rows, *designs])


def _scaled(pool: EnsemblePool, well: int, own_rows: int) -> Floats:
    descriptors = pool.descriptors(well)
    return descriptors / (REACH * spread_of(descriptors[:own_rows], pool.wells[well].drilled[:own_rows]))


def _ended(trial: Trial, before: float) -> dict[str, Trial]:
    return {name: run for name, run in trial.runs.items() if run.constraints and run.number < before}


def _margins(run: Trial) -> Floats:
    assert run.constraints
    return np.array(run.constraints.margins)


def _breaks(run: Trial, rule: int) -> bool:
    return bool(run.constraints and any(run.constraints.breaches[rule : rule + 1]))
