"""What a search is given, and what it must answer. It knows no service, nor what an objective means."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

from wellfront.base.arrays import Bools
from wellfront.evaluation.geometry import Cell
from wellfront.model.design import Candidate, Design, DesignWell, Estimate, Fault
from wellfront.model.reservoir import FlowNetwork
from wellfront.model.trial import Trial
from wellfront.study.space import Space


@dataclass(frozen=True)
class Rock:
    """The questions whose answers differ between realisations. `Problem` describes them."""

    trace: Callable[[Sequence[Candidate], float], list[tuple[DesignWell, Fault | None]]]
    network: Callable[[Sequence[Cell]], FlowNetwork]


@dataclass(frozen=True)
class Proposal:
    """A design to simulate. If an earlier trial has the same one, these runs are added to it."""

    design: Design
    realisations: tuple[str, ...] = ()  # none in a study of one deck
    predicted: Estimate | None = None
    to_prove: bool = False  # run it on those held out too, and say whether it loses nothing


@dataclass(frozen=True)
class Problem:
    """The design space, and the questions that cost no simulation. A tolerance is in metres."""

    space: Space
    seed: int
    budget: int  # simulations, the baseline's included
    given: int  # how many of the user's own designs follow the baseline
    place: str  # of the study's wells, for messages
    tubing_limited: bool  # whether the tubing, and not only the rock, holds the wells back
    # One well's part of a design's cost.
    cost: Callable[[Candidate], float]
    # Each well with its connections, and its own fault if it has one. Takes a tolerance.
    trace: Callable[[Sequence[Candidate], float], list[tuple[DesignWell, Fault | None]]]
    # Whether each well keeps clear of the old ones. Takes a tolerance.
    clear_of_old_wells: Callable[[Sequence[Candidate], float], Bools]
    # Whether each pair of positions among the wells keeps clear. Takes a tolerance.
    clear_of_each_other: Callable[[Sequence[Candidate], Sequence[tuple[int, int]], float], Bools]
    # The flow network among some cells at the end of history. It may be called from `prepare` on.
    network: Callable[[Sequence[Cell]], FlowNetwork]
    # The rest of a design's cost, which depends only on which wells it has.
    pad_cost: Callable[[Collection[str]], float] = lambda drilled: 0.0
    # For the wells with their own lift tables: `evaluation.lift.tubing_loss`.
    tubing_loss: Mapping[str, float] = field(default_factory=dict)
    metres_share: float = 1.0  # of the baseline's cost: the part that shorter paths could save
    benefit_value: float | None = None  # of a unit of benefit, in units of cost; the most profit is wanted
    target_benefit: float | None = None  # the cheapest design that reaches it is wanted
    # With realisations: those that the search may see. The questions above are then about the first.
    realisations: Mapping[str, Rock] = field(default_factory=dict)
    held_out: int = 0  # how many more there are
    risk: str = "mean"  # which of them count: see `evaluation.statistics`
    min_passing: float = 1.0  # the share of them on which the margins must pass


class Search(ABC):
    """A search keeps nothing that it could not work out again from the trials, so it can resume."""

    stops_by_itself = False  # whether ending before the budget is spent is part of the method

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.warnings: list[str] = []
        self.predicted: Estimate | None = None  # of the design last proposed, if the search can say

    def prepare_paths(self) -> None:  # noqa: B027
        """Do what can be done before the history has run. It may be called again, or not at all."""

    def prepare(self) -> None:  # noqa: B027
        """Get ready to propose. It may be called again."""

    @abstractmethod
    def propose(self, trials: Sequence[Trial]) -> Design | None:
        """The next design; or None, to wait for a pending trial or, if there is none, to end."""

    def propose_runs(self, trials: Sequence[Trial], left: int) -> Proposal | None:
        """The next design, on every realisation that the search may see. `left` runs may still be spent."""
        if left < len(self.problem.realisations):
            return None
        design = self.propose(trials)
        return Proposal(design, tuple(self.problem.realisations), self.predicted) if design else None

    def estimates(self, trials: Sequence[Trial]) -> list[Estimate | None]:
        """For each trial, a better estimate of its mean gain than the mean of its own runs; or None."""
        return [None] * len(trials)
