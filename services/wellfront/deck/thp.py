"""The tubing-head pressure limits that a forecast puts on its injectors, to hold Flow's results against."""

import math
from dataclasses import dataclass

import numpy as np

from wellfront.arrays import Floats
from wellfront.deck.facts import DAY, Facts, matches, report_dates, unconditional
from wellfront.deck.keywords import Keyword, item
from wellfront.study.schema import Operation
from wellfront.text import parse_number

_SETTERS = ("WCONINJE", "WELTARG")


@dataclass(frozen=True)
class Limit:
    day: float  # since the end of history
    pattern: str
    bar: float  # infinite if there is none, or if it cannot be known


def limits_of(keywords: list[Keyword], facts: Facts) -> list[Limit]:
    """In order of time. There are none if an action may change them."""
    certain = unconditional(keywords)
    if sum(k.name in _SETTERS for k in certain) < sum(k.name in _SETTERS for k in keywords):
        return []
    found, now = [], facts.end
    for keyword in certain:
        now = max([now, *report_dates([keyword], now)])
        for record in filter(None, keyword.records() if keyword.name in _SETTERS else []):
            if keyword.name == "WELTARG" and (item(record, 1) or "").upper() != "THP":
                continue
            pattern = item(record, 0) or "*"
            value = parse_number(item(record, 2 if keyword.name == "WELTARG" else 7) or "")
            if pattern.startswith("*") and pattern != "*":  # a well list, which may hold any well
                pattern, value = "*", None
            found.append(Limit((now - facts.end) / DAY, pattern, (value or math.inf) * facts.units.pressure))
    return found


def in_force(limits: list[Limit], well: str, days: Floats) -> Floats:
    """One well's limit on each of these days, bar."""
    own = [limit for limit in limits if matches(well, limit.pattern)]
    values = np.array([math.inf, *(limit.bar for limit in own)])
    return values[np.searchsorted([limit.day for limit in own], days)]


def warning(operation: Operation) -> str:
    """It names no well, so that a study says it once."""
    if operation.schedule is not None:
        cure = "In the schedule, repeat WCONINJE with the mode THP at each report date"
    elif operation.enforce_max_thp:
        cure = "Lower operation.report_days"
    else:
        cure = "Add 'enforce_max_thp: true' under operation"
    return (
        "Flow ran injectors above their THP limit for much of an injection. The capacity of the designs "
        f"so marked is overstated. {cure}, and run again in a new folder."
    )
