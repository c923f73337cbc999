"""Running totals over a study's designs, so that the cost of one more does not grow with their number."""

from collections import Counter

from wellfront.evaluation.picks import Ranking, Standing, rank, standing_of
from wellfront.model.design import BASELINE, Evaluation, Status
from wellfront.model.goals import Goals


class Tally:
    """Is told of each design that is added or replaced."""

    def __init__(self, goals: Goals) -> None:
        self._goals = goals
        self.statuses: Counter[Status] = Counter()
        self.spent: Counter[int] = Counter()  # by start, without the baseline's
        self.simulations = 0  # that have ended
        self.pending: dict[int, Evaluation] = {}  # the designs that wait for a run, by the order proposed
        self._standings: dict[int, tuple[str, Standing]] = {}
        self._contenders: set[int] = set()  # those that the last ranking did not rule out, and all since

    def replace(self, number: int, old: Evaluation | None, new: Evaluation) -> None:
        """`number` is the design's place in the order proposed."""
        if old:
            self._count(old, -1)
        self._count(new, 1)
        self.pending.pop(number, None)
        if any(run.status == Status.PENDING for run in new.each_run):
            self.pending[number] = new
        if self._standings.pop(number, None) or new.id == BASELINE:  # what it beat may count again
            self._contenders = set(self._standings)
        if standing := standing_of(new):
            self._standings[number] = new.id, standing
            self._contenders.add(number)

    def _count(self, design: Evaluation, sign: int) -> None:
        self.statuses[design.status] += sign
        self.simulations += sign * (design.spent - design.running)
        if design.id != BASELINE:
            self.spent[design.start] += sign * design.spent

    def ranking(self) -> Ranking:
        """The same as that of all designs."""
        ranking = rank(dict(self._standings[number] for number in sorted(self._contenders)), self._goals)
        kept = {BASELINE, *ranking.front, *ranking.recommended}
        self._contenders = {number for number in self._contenders if self._standings[number][0] in kept}
        return ranking
