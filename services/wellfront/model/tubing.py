"""The tubing of a new well, from which its own lift tables are computed."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from wellfront.base import limits
from wellfront.model import units
from wellfront.model.quantities import Distance, In, PositiveLength
from wellfront.model.values import Count, Frozen, KeyedError, Number

Temperature = Annotated[Number, Field(ge=-30, le=250), In(units.TEMPERATURE)]
_GRADIENT = 0.025  # °C a metre of depth


class Tubing(Frozen):
    """It runs from the wellhead to the toe. Lengths are metres, and temperatures those of the gas in °C."""

    diameter: Annotated[PositiveLength, Field(ge=0.01)]  # inside
    roughness: Distance = 1.524e-5  # that of new steel
    head_temperature: Temperature = 15.0
    bottom_temperature: Temperature | None = None  # it is taken to be that of the deck's PVT table
    table: Count | None = None  # the number by which the operator's own schedule names its tables

    @model_validator(mode="after")
    def _is_a_pipe(self) -> Self:
        if self.roughness > self.diameter / 20:
            raise KeyedError(
                "roughness",
                f"{self.roughness:g} m is no pipe's roughness. Give metres or a unit, as in 0.015 mm.",
            )
        return self

    def temperatures(self, height: float) -> tuple[float, float]:
        """At the head and at the bottom, if that is so many metres lower."""
        if self.bottom_temperature is None:
            return self.head_temperature, self.head_temperature + _GRADIENT * max(height, 0.0)
        return self.head_temperature, self.bottom_temperature


class Extent(Frozen):
    """How far a well's tubing runs, m."""

    length: Annotated[Number, Field(gt=0, le=limits.WELL_LENGTH)]
    head_depth: Number
    toe_depth: Number

    @property
    def height(self) -> float:
        """Of the head above the toe."""
        return self.toe_depth - self.head_depth

    @model_validator(mode="after")
    def _reaches(self) -> Self:
        if abs(self.height) > self.length + 0.1:
            raise KeyedError("length", "it is less than the difference in depth between head and toe.")
        return self
