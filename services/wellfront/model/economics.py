"""What wells cost and what capacity is worth, in any one currency."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from wellfront.model import units
from wellfront.model.quantities import In
from wellfront.model.values import Frozen, KeyedError, Label, NotNegative, Number, Positive

Price = Annotated[NotNegative, Field(le=1e15)]
PricePerMetre = Annotated[Price, In(units.PRICE)]


class InclinedPrice(Frozen):
    """The price of a metre whose inclination is above an angle."""

    above: Annotated[Number, Field(ge=0, le=180), In(units.ANGLE)]
    metre: PricePerMetre


class WellPrices(Frozen):
    """Those that a well leaves out are the study's."""

    well: Price | None = None
    metre: PricePerMetre | None = None
    inclined: Annotated[tuple[InclinedPrice, ...], Field(max_length=20)] = ()

    @model_validator(mode="after")
    def _rising(self) -> Self:
        for n in range(1, len(self.inclined)):
            if self.inclined[n].above <= self.inclined[n - 1].above:
                raise KeyedError(f"inclined.{n}.above", "the angles must rise. List the least first.")
        return self


class PadPrice(Frozen):
    """One pad's own price."""

    name: Label
    price: Price


class Prices(WellPrices):
    """The study's prices. A pad is paid for once, if any of its wells is drilled."""

    pad: Price = 0.0
    pads: tuple[PadPrice, ...] = ()

    def of_pad(self, name: str) -> float:
        """Its own price, or else that of every pad."""
        return next((pad.price for pad in self.pads if pad.name == name), self.pad)

    def of_well(self, own: WellPrices | None) -> WellPrices:
        """A well's prices, none of them missing. Its own `metre` also replaces the study's `inclined`."""
        own = own or WellPrices()
        inclined = own.inclined
        if own.metre is None and not inclined:
            inclined = self.inclined
        well = self.well if own.well is None else own.well
        metre = self.metre if own.metre is None else own.metre
        return WellPrices.model_construct(well=well or 0.0, metre=metre or 0.0, inclined=inclined)


class Value(Frozen):
    """What capacity earns. The wells are paid for now, and each year's income comes at its end."""

    capacity: Annotated[Positive, Field(le=1e9)]  # for one sm³ of capacity, for one year
    discount_rate: Annotated[NotNegative, In(units.SHARE)]
    years: Annotated[Positive, Field(le=500)]

    @model_validator(mode="after")
    def _is_a_share(self) -> Self:
        if self.discount_rate >= 1:
            rate = self.discount_rate
            raise KeyedError(
                "discount_rate", f"{rate:g} is {rate:.0%} a year. Write {rate:g}% or {rate / 100:g}."
            )
        return self

    @property
    def present_value(self) -> float:
        """Of one sm³ of capacity over the whole lifetime."""
        if self.discount_rate == 0:
            return self.capacity * self.years
        discounted_away = -math.expm1(-self.years * math.log1p(self.discount_rate))
        return self.capacity * discounted_away / self.discount_rate
