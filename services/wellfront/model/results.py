"""A study's results as users get them, in Python and in `results.json`. docs/api.md describes each field."""

from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Design:
    """One set of new wells and what came of it. Metres and standard cubic metres."""

    id: str
    status: Literal["feasible", "rejected", "failed"]
    reason: str | None
    pareto: bool
    length: float
    capacity: float | None
    gain_percent: float | None
    wells: dict[str, dict[str, float]]
    margin: float | None = None  # how far below the cushion gas the verification withdrawal came
    shut_wells: dict[str, str] = field(default_factory=dict)  # shut by Flow of its own accord, and why
    beyond_thp_limit: dict[str, float] = field(default_factory=dict)  # the days that Flow ran each well so
    reused: bool = False  # answered by an earlier, identical simulation
    seed: int | None = None  # of the search that proposed it
    seconds: float = 0.0  # inside Flow
    beyond_bhp_limit: dict[str, float] = field(default_factory=dict)  # days, likewise
    shut_dates: dict[str, str] = field(default_factory=dict)  # when Flow shut each, as YYYY-MM-DD
    cause: str | None = None  # the reason in one word
    confirmed: bool = False  # a run from the start of the deck gave these figures
    marks: list[str] = field(default_factory=list)  # why it is never picked, whatever its figures
    remarks: list[str] = field(default_factory=list)  # what else an engineer should know of it
    predicted: dict[str, float] | None = None  # the search's "gain_percent" and "error" before any simulation
    realisations: dict[str, float] = field(default_factory=dict)  # the capacity on each that was simulated
    estimated: bool = False  # some realisations are missing, so capacity and gain are estimates
    spread: dict[str, float | None] | None = None  # how the gain varies between realisations
    cost: float | None = None  # with the study's `cost`
    npv: float | None = None  # the net present value, with the study's `value`
    deliverability: dict[str, Any] | None = None  # the rates of withdrawal, and the days to fill and to empty
    separation: dict[str, Any] | None = None  # with the study's rule: the least factor, and where


@dataclass(frozen=True)
class Results:
    """A study's results, as `results.json` holds them."""

    baseline: str | None
    simulations: int
    designs: list[Design]  # the simulated ones, in the order in which they were proposed
    screened_out: list[Design] = field(default_factory=list)  # rejected without a simulation
    name: str = ""
    state: str = ""
    hypervolume: float = 0.0
    picks: dict[str, str | None] = field(default_factory=dict)  # ids of "best", "shortest", "knee" and others
    starts: dict[str, Any] | None = None  # with several seeds: their hypervolumes and the spread
    warnings: list[str] = field(default_factory=list)
    missing_picks: dict[str, str] = field(default_factory=dict)  # for each pick that is None, the reason
    realisations: list[str] = field(default_factory=list)  # those in use; none in a study of one deck
    held_out: list[str] = field(default_factory=list)  # those that the search never saw
    left_out: dict[str, str] = field(default_factory=dict)  # those that Flow cannot run, and why
    scope: str = ""  # what geology the gains hold for, in a sentence
    by_well_count: list[dict[str, Any]] = field(default_factory=list)  # with optional wells: the best of each

    @property
    def front(self) -> list[Design]:
        """The Pareto front, shortest first; with prices, cheapest first."""
        on_front = [design for design in self.designs if design.pareto]
        return sorted(on_front, key=lambda design: design.cost or design.length)
