"""Numbers that carry their unit, such as `3550 psi`. They are read into the study's own units."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, GetCoreSchemaHandler

from wellfront.model import units
from wellfront.model.bounds import Range, Sector
from wellfront.model.units import Dimension
from wellfront.model.values import KeyedError, NotNegative, Number, Positive, with_decimal_point

_UNIT = r"""(?:/? ?[^\W\d_]|10[\^³⁶⁹]|[°%'"\u2032\u2033\u2019\u201d]).*"""
_DECIMAL = re.compile(rf"([+-]?(?>[0-9.,]*[0-9][.]?(?:[eE][+-]?[0-9]+)?))\s*({_UNIT})")
_FRACTION = re.compile(rf"([0-9]{{1,3}})(?:[ -]([0-9]{{1,2}})/([1-9][0-9]?)| ?([¼½¾⅛⅜⅝⅞]))\s*({_UNIT})")
_LONGEST = 100  # characters


def _parts(text: Any) -> tuple[str, str] | None:
    """The number and the unit, if the text has both."""
    if not isinstance(text, str) or len(text) > _LONGEST:
        return None
    if found := _FRACTION.fullmatch(text):
        whole, above, below, sign, unit = found.groups()
        fraction = unicodedata.numeric(sign) if sign else int(above) / int(below)
        return str(int(whole) + fraction), unit
    if found := _DECIMAL.fullmatch(text):
        return found[1], found[2]
    return None


def has_unit(text: str) -> bool:
    """Whether a text is a number followed by what may be a unit."""
    return _parts(text) is not None


def converted(value: Any, dimension: Dimension) -> Any:
    """A number with a unit, in the unit of a bare one. Anything else comes back unchanged."""
    parts = _parts(value)
    if parts is None:
        return value
    number, unit = with_decimal_point(parts[0]), units.spelling(parts[1])
    if unit not in dimension.sizes:
        raise ValueError(_refusal(value, unit, dimension))
    if number.count(".") > 1:
        raise ValueError(f"{value!r} has several points. Use one decimal point, and no thousands mark.")
    exact = float(number) * dimension.sizes[unit] + dimension.zeros.get(unit, 0.0)
    return float(f"{exact:.12g}")


def _refusal(text: str, unit: str, dimension: Dimension) -> str:
    if unit in dimension.refused:
        return f"{text!r} is ambiguous: {dimension.refused[unit]}"
    cure = f"Use {', '.join(filter(None, dimension.common))} or a bare number."
    for other in units.DIMENSIONS:
        if unit in other.sizes or unit in other.refused:
            return f"{text!r} is {other.name}, and {dimension.name} is expected. {cure}"
    return f"the unit of {text!r} is not known. {cure}"


@dataclass(frozen=True)
class In:
    """Marks a number, a pair or a parameter's bounds as being of a dimension, so that it may carry a unit."""

    dimension: Dimension

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        return BeforeValidator(self._read).__get_pydantic_core_schema__(source, handler)

    def _read(self, value: Any) -> Any:
        if isinstance(value, dict):
            return self._read_together(value)
        if isinstance(value, list):
            return list(self._read_together(dict(enumerate(value))).values())
        return converted(value, self.dimension)

    def _read_together(self, values: dict[Any, Any]) -> dict[Any, Any]:
        """In `[1000, 2000 ft]` the first number may be meant in feet too."""
        read, bare, foreign = {}, [], []
        for key, value in values.items():
            try:
                read[key] = converted(value, self.dimension)
            except ValueError as error:
                raise KeyedError(str(key), str(error)) from None
            parts = _parts(value)
            if parts and self.dimension.sizes[units.spelling(parts[1])] != 1:
                foreign.append(value)
            elif not parts and value not in ("0", 0):
                bare.append(value)
        if bare and foreign:
            raise ValueError(f"{foreign[0]!r} has a unit and {bare[0]!r} has none. Give each its unit.")
        return read


Length = Annotated[Number, In(units.LENGTH)]
PositiveLength = Annotated[Positive, In(units.LENGTH)]
Distance = Annotated[NotNegative, In(units.LENGTH)]
LengthPair = Annotated[tuple[Number, Number], In(units.LENGTH)]
LengthRange = Annotated[Range, In(units.LENGTH)]
DoglegRange = Annotated[Range, In(units.DOGLEG)]
Bearings = Annotated[Sector, In(units.ANGLE)]
Pressure = Annotated[Positive, In(units.PRESSURE)]
Rate = Annotated[Positive, In(units.RATE)]
Share = Annotated[Number, Field(ge=0, le=1), In(units.SHARE)]
