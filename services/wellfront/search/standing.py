"""Which trials a search should build on, even while none of them keeps every rule."""

from collections.abc import Sequence

from wellfront.evaluation.front import Point
from wellfront.model.trial import Trial


class Standing:
    """Tolerates the breaches of the best-behaved design so far whose margins pass. Earlier rules are graver.

    Once one design is feasible nothing is tolerated, and to qualify is to be feasible.
    """

    def __init__(self, trials: Sequence[Trial]) -> None:
        # Until one passes, the baseline stands in.
        passing = [n for n, trial in enumerate(trials) if _passes_margins(trial)] or [0]
        self.tolerated = min(_breaches(trials[n]) for n in passing)
        self.first = next(n for n in passing if not self.excess_breaches(trials[n]))
        # What percentages are of. A baseline that breaks a rule may have a benefit that no sound design has.
        self.reference = point_of(trials[0])
        sound_benefit = point_of(trials[self.first]).benefit
        if 0 < sound_benefit < self.reference.benefit:
            self.reference = Point(self.reference.cost, sound_benefit)

    def excess_breaches(self, trial: Trial) -> int:
        """How many rules a trial breaks that are not tolerated."""
        pairs = zip(_breaches(trial), self.tolerated, strict=False)
        return sum(broken and not tolerated for broken, tolerated in pairs)

    def qualifies(self, trial: Trial) -> bool:
        """Whether a trial may stand on the search's front."""
        return _passes_margins(trial) and not self.excess_breaches(trial)


def point_of(trial: Trial) -> Point:
    """A trial's objectives. Without a result, its benefit is 0."""
    return Point(trial.objectives.cost, trial.objectives.benefit or 0.0)


def _passes_margins(trial: Trial) -> bool:
    if trial.constraints is None or not trial.drillable:
        return False
    return min(trial.constraints.margins, default=0) >= 0


def _breaches(trial: Trial) -> tuple[bool, ...]:
    if trial.constraints is None:
        return ()
    return trial.constraints.breaches
