"""The deck's gas, for lift tables."""

import numpy as np

from wellfront.base.errors import InputError
from wellfront.base.units import FOOT, Units
from wellfront.deck.keywords import Keyword, Record
from wellfront.deck.reader import Deck
from wellfront.wells.gas import HYDROGEN, Gas

_AIR = 1.22  # kg/sm³
_POUND = 0.45359237  # kg
_CURE = "Use vfp_table in place of tubing."


def gas_of(deck: Deck, units: Units) -> Gas:
    """That of the first PVT region; a wet gas at its driest. Raises InputError if the deck does not tell."""
    if deck.declares("H2STORE"):
        return HYDROGEN
    table = deck.last("PVDG", "PROPS") or deck.last("PVTG", "PROPS")
    if table is None or deck.declares("CO2STORE"):
        place = deck.all("RUNSPEC")[0].place
        raise InputError(f"{place}: tubing needs a gas that PVDG, PVTG or H2STORE describes. {_CURE}")
    rows = _dry_rows(table) if table.name == "PVDG" else _driest_rows(table)
    if len(rows) < 2 or min(min(row) for row in rows) <= 0:
        raise InputError(
            f"{table.place}: tubing needs two or more rows of {table.name}, all above 0. {_CURE}"
        )
    pressures, factors, viscosities = np.array(rows).T
    return Gas(
        _surface_density(deck, table, units),
        tuple((pressures * units.pressure).tolist()),
        tuple(viscosities.tolist()),
        tuple((factors * units.liquid / units.gas).tolist()),
    )


def _dry_rows(table: Keyword) -> list[list[float]]:
    """Pressure, volume factor and viscosity. Flow interpolates a defaulted item, so its row can go."""
    record = table.first()
    whole = [at for at in range(0, len(record) - 2, 3) if None not in record[at : at + 3]]
    return [_numbers(table, record, at, at + 1, at + 2) for at in whole]


def _driest_rows(table: Keyword) -> list[list[float]]:
    rows = []
    for record in table.records():
        if not record:
            break
        if None not in (record[0], *record[-2:]):
            rows.append(_numbers(table, record, 0, len(record) - 2, len(record) - 1))
    return rows


def _numbers(table: Keyword, record: Record, *items: int) -> list[float]:
    return [table.number(record, at) for at in items]


def _surface_density(deck: Deck, table: Keyword, units: Units) -> float:
    if density := deck.last("DENSITY", "PROPS"):
        size = _POUND / FOOT**3 if units.name == "FIELD" else 1.0
        found = density.number(density.first(), 2, 0.0) * size
    elif gravity := deck.last("GRAVITY", "PROPS"):
        found = gravity.number(gravity.first(), 2, 0.0) * _AIR
    else:
        found = 0.0
    if found <= 0:
        raise InputError(f"{(density or table).place}: tubing needs the gas's density. State it in DENSITY.")
    return found


def simplifications(deck: Deck) -> list[str]:
    """What lift tables leave out of this deck's gas."""
    found = []
    if wet := deck.last("PVTG", "PROPS"):
        found.append(
            f"{wet.place}: the gas carries oil, and tables from tubing are for dry gas. They overstate lift."
        )
    dry = deck.last("PVDG", "PROPS")
    if dry and any(record and record != dry.first() for record in dry.records()):
        found.append(f"{dry.place}: PVDG has several gases, and tables from tubing are for the first.")
    return found
