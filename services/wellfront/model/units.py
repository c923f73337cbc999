"""The units in which a study may state a quantity. docs/study-file.md lists them.

General libraries of units read the M of Mscf as a million, where the oilfield means a thousand.
"""

import math
import re
from dataclasses import dataclass, field

from wellfront.base.units import FIELD, FOOT

ATMOSPHERE = 1.01325  # bar


@dataclass(frozen=True, eq=False)
class Dimension:
    """A kind of quantity. Its tables go by a unit's `spelling`."""

    name: str  # with its article, for messages
    common: tuple[str, ...]  # units to suggest. A bare number is in the first
    sizes: dict[str, float]  # of each unit, in that of a bare number
    zeros: dict[str, float] = field(default_factory=dict)  # of the units that do not start from 0
    refused: dict[str, str] = field(default_factory=dict)  # why, and what to write


def spelling(unit: str) -> str:
    """A unit without the differences that mean nothing: "° per 100 Ft" is "deg/100ft"."""
    text = re.sub(r"\bper\b", "/", unit.lower())
    for mark, plain in _MARKS.items():
        text = text.replace(mark, plain)
    return re.sub(r"[\s.^()]", "", text)


def _named(**sizes: float) -> dict[str, float]:
    """Each key holds several names, with _ between them."""
    table: dict[str, float] = {}
    for names, size in sizes.items():
        table |= dict.fromkeys(names.split("_"), size)
    return table


def _products(first: dict[str, float], second: dict[str, float]) -> dict[str, float]:
    table = {}
    for start, factor in first.items():
        for end, size in second.items():
            table[start + end] = factor * size
    return table


def _per(sizes: dict[str, float]) -> dict[str, float]:
    return {f"/{name}": 1 / size for name, size in sizes.items()}


_MARKS = {"³": "3", "⁶": "6", "⁹": "9", "°": "deg", "º": "deg", "''": "in"}
_MARKS |= dict.fromkeys('"\u2033\u201d', "in") | dict.fromkeys("'\u2032\u2019", "ft")

_METRES = _named(m_metre_metres_meter_meters=1, km=1000, cm=0.01, mm=0.001, ft_foot_feet=FOOT)
_METRES |= _named(in_inch_inches=0.0254, usft_ftus=1200 / 3937)
_DEGREES = _named(deg_degree_degrees=1, rad=180 / math.pi)
_COURSES = _products({"": 1, "10": 10, "25": 25, "30": 30, "100": 100}, _named(m=1 / 30, ft_feet=FOOT / 30))
_DAYS = _named(d_day_days=1, h_hr_hour_hours=1 / 24, wk_week_weeks=7)
_ABSOLUTE = _named(bar_bars_bara_barsa=1, psi_psia=FIELD.pressure, pa=1e-5, kpa_kpaa=0.01, mpa_mpaa=10)
_GAUGE = _named(barg=1, psig=FIELD.pressure, kpag=0.01, mpag=10)

_PREFIXES = {"": 1.0, "103": 1e3, "106": 1e6, "109": 1e9}
_PREFIXES |= _named(k_e3_thousand=1e3, mm_e6_million_mio=1e6, b_g_e9_billion=1e9, t=1e12)
_GAS = _products(_PREFIXES, _named(sm3_m3_scm=1))
_GAS |= _products(_PREFIXES | {"m": 1e3}, _named(scf_cf_ft3_sft3=FIELD.gas / 1000))
_GAS |= _named(mmcm=1e6, bcm=1e9)
del _GAS["km3"]
_PER_TIME = _per(_DAYS | _named(s_sec=1 / 86400)) | _named(d_pd=1)

_THOUSAND_OR_MILLION = (
    "M means a thousand to some and a million to others. Write e3 or e6 after the number, and then sm3."
)
_NORMAL = "normal cubic metres are at 0 °C. Multiply by 1.055 for 15 °C, and write sm3."
_ENERGY = "the volume of an energy depends on the gas. Divide by its calorific value, and write sm3."
_NOT_GAS = dict.fromkeys(("mm3", "msm3", "mscm", "mcm"), _THOUSAND_OR_MILLION)
_NOT_GAS["km3"] = "it may be thousands of m3, or cubic kilometres. Write e3 or e9, and then sm3."
_NOT_GAS |= {f"{prefix}nm3": _NORMAL for prefix in (*_PREFIXES, "m")}
_NOT_GAS |= dict.fromkeys(("kwh", "mwh", "gwh", "twh", "gj", "tj", "pj", "mmbtu", "dth"), _ENERGY)


def _not_rates() -> dict[str, str]:
    refused = {}
    for time in _PER_TIME:
        for volume, reason in _NOT_GAS.items():
            refused[volume + time] = reason.replace("sm3.", "sm3/d.")
    return refused


LENGTH = Dimension("a length", ("m", "ft", "in", "mm", "km"), _METRES)
ANGLE = Dimension("an angle", ("deg", "rad"), _DEGREES)
DOGLEG = Dimension("a dogleg severity", ("deg/30m", "deg/100ft"), _products(_DEGREES, _per(_COURSES)))
PRESSURE = Dimension(
    "a pressure",
    ("bar", "psi", "kPa", "MPa", "barg", "psig"),
    _ABSOLUTE | _GAUGE | {"atm": ATMOSPHERE},
    zeros=dict.fromkeys(_GAUGE, ATMOSPHERE),
)
TIME = Dimension(
    "a time",
    ("days", "weeks", "hours"),
    _DAYS,
    refused=dict.fromkeys(("mo", "month", "months"), "months differ in length. Give days: six are about 182.")
    | dict.fromkeys(("a", "y", "yr", "year", "years"), "years differ in length. Give days, such as 365."),
)
GAS = Dimension("a volume of gas", ("sm3", "bcm", "Mscf", "MMscf", "Bcf"), _GAS, refused=_NOT_GAS)
RATE = Dimension(
    "a rate of gas", ("sm3/d", "sm3/h", "Mscf/d", "MMscf/d"), _products(_GAS, _PER_TIME), refused=_not_rates()
)
D_FACTOR = Dimension("a D-factor", ("day/sm3", "day/Mscf"), _products(_named(d_day_days=1), _per(_GAS)))
SHARE = Dimension("a share", ("", "%"), {"%": 0.01, "percent": 0.01})
PRICE = Dimension("a price for a length", ("/m", "/ft", "/km"), _per(_METRES))
MAGNETIC = Dimension("a magnetic field", ("nT", "uT"), {"nt": 1, "ut": 1e3, "\u00b5t": 1e3, "\u03bct": 1e3})
TEMPERATURE = Dimension(
    "a temperature",
    ("degC", "degF", "K"),
    _named(degc_c_k=1, degf_f=5 / 9),
    zeros=_named(k=-273.15, degf_f=-160 / 9),
)

DIMENSIONS = (
    *(LENGTH, ANGLE, DOGLEG, PRESSURE, TIME, GAS, RATE, D_FACTOR, SHARE),
    *(PRICE, MAGNETIC, TEMPERATURE),
)
