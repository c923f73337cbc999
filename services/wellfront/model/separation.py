"""The ISCWSA separation rule, and how near a well comes to breaking it."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from wellfront.model import units
from wellfront.model.quantities import Distance, In
from wellfront.model.values import Frozen, Number, Positive


def _revision(value: Any) -> Any:
    return {"4.0": "4", "5.10": "5.1"}.get(str(value), str(value))


def _in_nanotesla(value: Any) -> Any:
    if 0 < value < 15_000:
        raise ValueError(f"{value:g} nT is too weak for the Earth's field. Give nT: 50 µT is 50000.")
    return value


class SeparationRule(Frozen):
    """The least factor, and the Earth's magnetic field at the site."""

    factor: Annotated[Positive, Field(le=100)]
    field: Annotated[Positive, Field(le=100_000), In(units.MAGNETIC), AfterValidator(_in_nanotesla)]
    dip: Annotated[Number, Field(ge=-89, le=89), In(units.ANGLE)]
    declination: Annotated[Number, Field(ge=-180, le=180), In(units.ANGLE)] = 0.0  # east of map north
    revision: Annotated[Literal["4", "5.1"], BeforeValidator(_revision)] = "4"  # of the MWD error model
    from_md: Distance = 0.0  # above it in a new well, only the clearance holds


@dataclass(frozen=True)
class Separation:
    """One point of a new well, against the nearest point of another well. Metres."""

    factor: float
    md: float
    depth: float
    other: str
    other_md: float
    distance: float  # between the centre lines
