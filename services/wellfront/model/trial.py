"""A design as a search sees it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from wellfront.model.design import Design, Objectives


@dataclass(frozen=True)
class Constraints:
    """How a simulated design met the rules. Every trial of a study lists them in the same order."""

    margins: tuple[float, ...]  # in the benefit's unit; 0 or more passes
    breaches: tuple[bool, ...] = ()  # rules that are either kept or broken; True is broken

    @property
    def kept(self) -> bool:
        """Whether the design keeps them all."""
        return min(self.margins, default=0) >= 0 and not any(self.breaches)


@dataclass(frozen=True)
class Trial:
    """A proposed design. The baseline is the first: it has a benefit above 0, and its first margin passes."""

    design: Design
    objectives: Objectives
    constraints: Constraints | None = None  # None while pending, or without a successful simulation
    pending: bool = False
    # With realisations: the design on each one that the search may see. The fields above sum these up.
    runs: Mapping[str, "Trial"] = field(default_factory=dict)
    number: int = 0  # of such a run, in the order proposed
    # Whether it has proved that it loses nothing; None until it has run on those held out too.
    # This is all that a search learns from them.
    loses_nothing: bool | None = None
    drillable: bool = True  # only the baseline is simulated though it is not

    @property
    def feasible(self) -> bool:
        """Whether it was simulated, and keeps every constraint."""
        return self.drillable and self.constraints is not None and self.constraints.kept
