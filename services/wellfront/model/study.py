"""What a study may say. The fields mirror `study.proto`, so a file and a message are checked alike."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wellfront.base import limits
from wellfront.model import units
from wellfront.model.bounds import Range, Sector
from wellfront.model.deliverability import MinDeliverability
from wellfront.model.economics import Prices, Value
from wellfront.model.operation import Injection, Operation, Phase, WellNames, Withdrawal
from wellfront.model.quantities import Distance, In, Share
from wellfront.model.separation import SeparationRule
from wellfront.model.tubing import Tubing
from wellfront.model.uncertainty import Uncertainty
from wellfront.model.values import (
    Count,
    DeckName,
    Frozen,
    KeyedError,
    Label,
    NotNegative,
    Number,
    Positive,
)
from wellfront.model.well import (
    GEOMETRY_KEYS,
    SHAPE_KEYS,
    CompletedWell,
    OldWell,
    OwnLimits,
    Perforation,
    SectionRange,
    Survey,
    Well,
    canonical_shape,
)

__all__ = [
    "GEOMETRY_KEYS",
    "SHAPE_KEYS",
    "CompletedWell",
    "Count",
    "DeckName",
    "Frozen",
    "Injection",
    "KeyedError",
    "Label",
    "MinDeliverability",
    "NotNegative",
    "Number",
    "OldWell",
    "Operation",
    "OwnLimits",
    "Perforation",
    "Phase",
    "Positive",
    "Range",
    "SectionRange",
    "Sector",
    "SeparationRule",
    "Study",
    "Survey",
    "Tubing",
    "Uncertainty",
    "Well",
    "WellNames",
    "Withdrawal",
    "canonical_shape",
    "place_of",
]


class Study(Frozen):
    """Everything that defines a study but the deck. `places` has the file and line of each dotted key."""

    name: Label = "study"
    cushion_gas: Annotated[NotNegative, In(units.GAS)]
    clearance: Distance = 10.0
    wells: Annotated[tuple[Well, ...], Field(max_length=limits.WELLS)]
    old_wells: tuple[OldWell, ...] = ()
    operation: Operation
    sample_step: Annotated[Number, Field(ge=0.01), In(units.LENGTH)] | None = None
    uncertainty: Uncertainty | None = None
    risk: Literal["mean", "low"] = "mean"  # over realisations; low is the mean of the worst fifth
    min_passing: Share = 0.8  # of the realisations, in which a design must pass verification
    max_left_out: Share = 0.2  # of the realisations, which Flow may be unable to run
    cost: Prices | None = None
    value: Value | None = None
    target_capacity: Annotated[Positive, In(units.GAS)] | None = None
    min_deliverability: MinDeliverability | None = None
    separation: SeparationRule | None = None
    places: dict[str, str] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _named_once(self) -> Self:
        if not self.wells:
            raise KeyedError("wells", "there is no well to plan. List at least one.")
        seen: set[str] = set()
        for key, wells in (("wells", self.wells), ("old_wells", self.old_wells)):
            for n, well in enumerate(wells):
                if well.name.upper() in seen:
                    raise KeyedError(f"{key}.{n}.name", f"{well.name} is named twice. Rename one.")
                seen.add(well.name.upper())
        return self

    @model_validator(mode="after")
    def _has_a_baseline(self) -> Self:
        if not any(well.in_baseline for well in self.wells):
            raise KeyedError(
                "wells", "no well is in the baseline, which gains are measured against. Put one in."
            )
        return self

    @model_validator(mode="after")
    def _is_priced_if_need_be(self) -> Self:
        if self.cost:
            return self
        if self.value:
            raise KeyedError("value", "a net present value needs prices. Add cost: {well: ..., metre: ...}.")
        for n, well in enumerate(self.wells):
            if well.cost:
                raise KeyedError(f"wells.{n}.cost", "the study has no prices. Add cost at the top level too.")
        return self

    @model_validator(mode="after")
    def _prices_fit_the_wells(self) -> Self:
        if not self.cost:
            return self
        pads = [well.pad for well in self.wells if well.pad is not None]
        named = [pad.name for pad in self.cost.pads]
        for n, name in enumerate(named):
            if name not in pads:
                known = ", ".join(dict.fromkeys(pads)) or "none"
                raise KeyedError(f"cost.pads.{n}.name", f"no well is on pad {name!r}. The pads are: {known}.")
            if name in named[:n]:
                raise KeyedError(f"cost.pads.{n}.name", f"pad {name} is priced twice. Keep one.")
        if self.cost.pad and not pads:
            raise KeyedError("cost.pad", "no well names its pad. Give the wells a pad, or remove this price.")
        for well in self.wells:
            prices = self.cost.of_well(well.cost)
            if not (prices.well or prices.metre):
                raise KeyedError("cost", f"{well.name} would cost nothing. Give a price for well or metre.")
        return self

    def place(self, key: str) -> str:
        """Where a dotted key, such as `wells.3.hold`, stands in the user's file."""
        return place_of(self.places, key)

    def states_unit(self, key: str) -> bool:
        """Whether the user's file gives a unit with the number, or one of the numbers, at a dotted key."""
        return any(known.startswith(f"{key}.") and known.endswith(".unit") for known in self.places)


def place_of(places: dict[str, str], key: str) -> str:
    """The file and line of a dotted key or of its nearest parent; without a file, the key itself."""
    parts = key.split(".")
    for size in range(len(parts), -1, -1):
        parent = ".".join(parts[:size])
        if parent in places:
            return places[parent]
    return key or "study"
