"""The wells of a study: those to plan, and those that the deck already has."""

from contextlib import suppress
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, TypeAdapter, ValidationError, model_validator

from wellfront.base import limits
from wellfront.model import units
from wellfront.model.bounds import Range, Sector
from wellfront.model.economics import WellPrices
from wellfront.model.operation import Injection, Withdrawal
from wellfront.model.quantities import Bearings, DoglegRange, In, LengthPair, LengthRange, PositiveLength
from wellfront.model.shapes import SHAPES
from wellfront.model.tubing import Tubing
from wellfront.model.values import Count, DeckName, Frozen, KeyedError, Label, NotNegative, Number

SHAPE_KEYS = {name: shape.keys for name, shape in SHAPES.items()}
GEOMETRY_KEYS: frozenset[str] = frozenset().union(*SHAPE_KEYS.values())


def canonical_shape(value: Any) -> Any:
    """The name of a shape that is written in any letter case. Anything else comes back unchanged."""
    for name in SHAPES:
        if name.lower() == str(value).lower():
            return name
    return value


def _known_shape(value: Any) -> str:
    name = str(canonical_shape(value))
    if name not in SHAPES:
        raise ValueError(f"{value!r} is not known. Use one of {', '.join(SHAPES)}.")
    return name


class SectionRange(Frozen):
    """One of a well's `sections`: its length in m, and its signed dogleg in degrees per 30 m."""

    length: LengthRange
    dls: DoglegRange | None = None
    toolface: Bearings | None = None  # degrees clockwise from the high side

    @model_validator(mode="after")
    def _toolface_has_a_dogleg(self) -> Self:
        if self.toolface and not self.dls:
            raise KeyedError("toolface", "a straight section has no toolface. Add dls, or remove it.")
        if self.toolface and self.dls and self.dls.min < 0:
            raise KeyedError("dls", "with a toolface it cannot be negative. A toolface of 180 drops angle.")
        return self


class Perforation(Frozen):
    """Where a well is open, each as (from, to). All that are given must hold."""

    md: LengthPair | None = None
    depth: LengthPair | None = None
    layers: tuple[Count, Count] | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        for key, ends in self:
            if ends and ends[0] > ends[1]:
                raise KeyedError(
                    key, f"{ends[0]:g} is above {ends[1]:g}. Give [from, to], the smaller first."
                )
        return self


class OwnLimits(Frozen):
    """A well, and those of the operation's limits that it replaces."""

    name: DeckName
    injection: Injection = Injection()
    withdrawal: Withdrawal = Withdrawal()

    @model_validator(mode="after")
    def _no_field_rate(self) -> Self:
        if self.injection.field_rate or self.withdrawal.field_rate:
            raise ValueError("field_rate is not a limit of one well. Move it under operation.")
        return self


class CompletedWell(OwnLimits):
    """A new well as the deck needs it: `diameter` in m, `d_factor` in day/sm³."""

    group: DeckName = "UGS"
    diameter: PositiveLength
    skin: Number = 0.0
    d_factor: Annotated[NotNegative, In(units.D_FACTOR)] = 0.0
    tubing: Tubing | None = None

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        if self.diameter > 2:
            raise KeyedError(
                "diameter",
                f"{self.diameter:g} m is no borehole. Give metres or a unit: 8½ inches is 0.216, or 8.5 in.",
            )
        if self.tubing and self.tubing.diameter > self.diameter:
            raise KeyedError(
                "tubing.diameter",
                f"tubing of {self.tubing.diameter:g} m does not fit a hole of {self.diameter:g} m. "
                "Give metres or a unit, as in 4.5 in.",
            )
        if self.tubing and (self.injection.vfp_table or self.withdrawal.vfp_table):
            raise KeyedError("tubing", "the well has a vfp_table of its own too. Keep one of them.")
        if self.group == "FIELD":
            raise KeyedError("group", "a well cannot be directly in FIELD. Name another group.")
        return self


class Well(CompletedWell):
    """A well to plan: its shape, and the bounds of that shape's parameters."""

    pad: Label | None = None
    optional: bool = False  # the search may leave it out
    in_baseline: bool = True  # if not, it is a candidate only
    cost: WellPrices | None = None
    shape: Annotated[str, BeforeValidator(_known_shape)] = "J"
    max_inclination: Annotated[NotNegative, In(units.ANGLE)] | None = None
    wellhead: tuple[LengthRange, LengthRange, LengthRange]
    azimuth: Bearings | None = None
    vertical: LengthRange | None = None
    build: LengthRange | None = None
    dls: DoglegRange | None = None
    hold: LengthRange | None = None
    drop: LengthRange | None = None
    drop_dls: DoglegRange | None = None
    tail: LengthRange | None = None
    sections: Annotated[tuple[SectionRange, ...], Field(max_length=limits.SECTIONS)] = ()
    perforate: Perforation = Perforation()
    parameters: dict[str, Range] = Field(default_factory=dict)  # a shape's keys that have no field above

    def bounds(self, key: str) -> Range | None:
        """The bounds of one of the shape's parameters, if the well has them."""
        if key not in Well.model_fields:
            return self.parameters.get(key)
        found = getattr(self, key)
        return found if isinstance(found, Range) else None

    @model_validator(mode="before")
    @classmethod
    def _gather_parameters(cls, value: Any) -> Any:
        """A study file writes all of a shape's keys alike. Those without a field go into `parameters`."""
        if not isinstance(value, dict) or "parameters" in value:
            return value
        fields, parameters = dict(value), {}
        for key in value:
            if key in GEOMETRY_KEYS and key not in cls.model_fields:
                parameters[key] = fields.pop(key)
        return fields | {"parameters": parameters}

    @model_validator(mode="before")
    @classmethod
    def _candidate_is_optional(cls, value: Any) -> Any:
        if isinstance(value, dict) and "optional" not in value and "in_baseline" in value:
            with suppress(ValidationError):  # the field's own check tells of that
                return value | {"optional": not TypeAdapter(bool).validate_python(value["in_baseline"])}
        return value

    @model_validator(mode="after")
    def _is_drilled_or_optional(self) -> Self:
        if not (self.in_baseline or self.optional):
            raise KeyedError("optional", "a well that is not in the baseline is optional. Make this true.")
        return self

    @model_validator(mode="after")
    def _has_the_keys_of_its_shape(self) -> Self:
        shape = SHAPES[self.shape]
        fields = GEOMETRY_KEYS & Well.model_fields.keys()
        if misplaced := sorted(fields & self.parameters.keys()):
            raise KeyedError("parameters", f"{misplaced[0]} has a key of its own. Move it out of parameters.")
        given = {key for key in fields if getattr(self, key)} | self.parameters.keys()
        for key in sorted(given | set(shape.keys)):
            if key not in shape.keys:
                raise KeyedError(key, f"shape {self.shape} has no {key}. It takes {', '.join(shape.keys)}.")
            if key not in given and key not in shape.optional:
                raise ValueError(f"well {self.name} of shape {self.shape} needs {key}. Add it.")
        return self

    @model_validator(mode="after")
    def _has_no_negative_parameter(self) -> Self:
        shape = SHAPES[self.shape]
        for key in shape.keys:
            bounds = self.bounds(key)
            if bounds is None or isinstance(bounds, Sector):
                continue
            if bounds.min < 0:
                raise KeyedError(key, f"{bounds.min:g} is negative. Give 0 or more.")
            if bounds.min == 0 and key in shape.positive:
                raise KeyedError(key, f"it cannot be 0 in a well of shape {self.shape}. Give more than 0.")
        if any(section.length.min < 0 for section in self.sections):
            raise KeyedError("sections", "a length is negative. Give 0 or more.")
        return self


class Survey(Frozen):
    """The points of an old well's path, m. Straight lines join them."""

    md: tuple[float, ...] = ()
    east: tuple[float, ...]
    north: tuple[float, ...]
    depth: tuple[float, ...]

    @model_validator(mode="after")
    def _columns(self) -> Self:
        if not len(self.east) == len(self.north) == len(self.depth) >= 2:
            raise ValueError("east, north and depth need one value for each of two or more stations.")
        return self


class OldWell(OwnLimits):
    """What the study adds about a well that is already in the deck."""

    name: Label  # it must match a well of the deck, whatever that is called
    survey: Survey | None = None
