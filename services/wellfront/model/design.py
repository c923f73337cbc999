"""A design, and all that is known of it. Metres and standard cubic metres."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from wellfront.model.connection import Connection
from wellfront.model.deliverability import Deliverability
from wellfront.model.outcome import Breach, Outcome, ShutWell
from wellfront.model.plan import Plan
from wellfront.model.separation import Separation

Parameters = Mapping[str, float]  # of one well, by the study file's keys
Design = Mapping[str, Parameters]  # by well name; a well that is left out is absent
Candidate = tuple[str, Parameters]  # one well's name, and a choice of its parameters

BASELINE = "baseline"  # the id of the engineer's own design


class Status(StrEnum):
    """Where a design stands."""

    PENDING = "pending"
    FEASIBLE = "feasible"
    REJECTED = "rejected"
    FAILED = "failed"


class Cause(StrEnum):
    """Why a design was rejected, or why a run of Flow failed."""

    NONE = ""
    VERIFICATION = "verification"
    DELIVERABILITY = "deliverability"
    CLEARANCE = "clearance"
    SEPARATION = "separation"
    INCLINATION = "inclination"
    CONNECTION = "connection"
    INPUT = "input"
    CRASH = "crash"
    TIMEOUT = "timeout"
    CONVERGENCE = "convergence"
    LOST = "lost"


_REJECTIONS = (
    Cause.VERIFICATION,
    Cause.DELIVERABILITY,
    Cause.CLEARANCE,
    Cause.SEPARATION,
    Cause.INCLINATION,
    Cause.CONNECTION,
)
CAUSES = {  # that a design which has ended can have
    Status.FEASIBLE: (Cause.NONE,),
    Status.REJECTED: _REJECTIONS,
    Status.FAILED: tuple(cause for cause in Cause if cause and cause not in _REJECTIONS),
}


def proposed_order(design_id: str) -> int:
    """A design's place in its study, from 0 for the baseline."""
    return 0 if design_id == BASELINE else int(design_id.removeprefix("d"))


@dataclass(frozen=True)
class Fault:
    """Why a well cannot be drilled or simulated."""

    well: str
    cause: Cause
    reason: str
    misses_reservoir: bool = False


@dataclass(frozen=True)
class DesignWell:
    """One well of a design, with its path and its connections."""

    name: str
    parameters: Parameters
    plan: Plan
    length: float
    max_inclination: float  # degrees
    connections: tuple[Connection, ...] = ()
    nearest: str = ""  # the closest other well
    nearest_distance: float = 0.0
    separation: Separation | None = None  # with the study's rule: its least, from any well
    separations: tuple[Separation, ...] = ()  # at each station and each minimum, from the well that is worst


@dataclass(frozen=True)
class Objectives:
    """What a design is ranked by. `evaluation.objectives` says what the two stand for."""

    cost: float  # less is better; it is known without a simulation
    benefit: float | None = None  # more is better; None until a simulation has given it


@dataclass(frozen=True)
class Simulation:
    """One run of Flow that belongs to a design."""

    job_id: str
    realisation: str = ""  # "" in a study of one deck
    confirms: bool = False  # a run from the start of the deck, made to confirm a pick


@dataclass(frozen=True)
class Estimate:
    """What a search expects of a design's gain, in percent. With realisations, of those that it sees."""

    gain_percent: float
    error: float  # the standard deviation
    optimism: float = (
        0.0  # what it gains on the realisations that it was fitted to, over what it will on others
    )


@dataclass(frozen=True)
class Spread:
    """How a design's gain varies between realisations, in percent. An estimated design has only `error`."""

    error: float  # the standard error of the mean gain
    low: float | None = None  # a tenth of the realisations gain less
    high: float | None = None  # a tenth gain more
    chance_of_loss: float | None = None  # 0 to 1
    expected: float | None = (
        None  # on rock that the search has not seen; with `risk: low`, of the worst fifth
    )
    at_least: float | None = None  # the same, with 90% confidence
    held_out: float | None = None  # the mean gain on the realisations held out of the search
    held_out_error: float | None = None


@dataclass(frozen=True)
class Evaluation:
    """A design and what came of it. With realisations it sums up its `runs`, which are of this type too."""

    wells: tuple[DesignWell, ...]
    length: float
    objectives: Objectives
    id: str = ""
    start: int = 0  # the search that proposed it, from 0
    status: Status = Status.PENDING
    cause: Cause = Cause.NONE
    reason: str = ""  # why it was rejected or failed
    job_id: str = ""  # of its first simulation; "" if it was rejected without one
    reused: bool = False  # answered by an earlier, identical simulation
    seconds: float = 0.0  # inside Flow
    started: float = 0.0  # when Flow began, in seconds since 1970
    capacity: float | None = None
    gain_percent: float | None = None
    margin: float | None = None  # how far below the cushion gas the verification withdrawal came
    injected: float | None = None  # from the end of history to the measure time
    shut_wells: tuple[ShutWell, ...] = ()
    beyond_thp_limit: tuple[Breach, ...] = ()
    beyond_bhp_limit: tuple[Breach, ...] = ()
    confirmed: bool = False  # a run from the start of the deck gave these figures
    refuted: str = ""  # how such a run contradicted the restarted one
    predicted: Estimate | None = None  # by the search, when it proposed the design
    runs: tuple["Evaluation", ...] = ()  # one for each realisation that it was sent to, without wells
    estimated: bool = False  # some realisations have not been simulated
    spread: Spread | None = None
    realisation: str = ""  # of a run
    number: int = 0  # of a run, among those of its study
    dry_wells: tuple[str, ...] = ()  # of a run: those that miss the reservoir in its realisation
    well_count: int = 0  # it stays when `wells` is dropped
    deliverability: Deliverability | None = None
    too_close: str = ""  # how it breaks the separation rule. Only the baseline is simulated all the same.
    wet_wells: tuple[str, ...] = ()  # those that make water, though their own lift tables are for dry gas
    outcome: Outcome | None = None  # only where detail was asked for
    log: str = ""  # likewise: the end of Flow's output, if it failed

    @property
    def design(self) -> Design:
        """The parameters of each well."""
        return {well.name: well.parameters for well in self.wells}

    @property
    def each_run(self) -> tuple["Evaluation", ...]:
        """Its runs of Flow. In a study of one deck, a simulated design is its own single run."""
        if self.runs or not self.job_id:
            return self.runs
        return (self,)

    @property
    def spent(self) -> int:
        """The simulations of the budget that went into it, those still running included."""
        return sum(not run.reused for run in self.each_run)

    @property
    def running(self) -> int:
        """How many of those have no result yet."""
        return sum(not run.reused and run.status == Status.PENDING for run in self.each_run)

    def run_in(self, realisation: str) -> "Evaluation | None":
        """Its run in one realisation, if it has been sent there."""
        return next((run for run in self.each_run if run.realisation == realisation), None)

    def with_run(self, new: "Evaluation") -> "Evaluation":
        """The design with one of its `each_run` replaced. Its own figures are not summed up again."""
        if not self.runs:
            return new
        return replace(
            self, runs=tuple(new if run.realisation == new.realisation else run for run in self.runs)
        )
