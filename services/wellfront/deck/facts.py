"""What Wellfront must know of a deck: its units, wells, lift tables and dates."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

from wellfront.base import limits
from wellfront.base.errors import InputError
from wellfront.base.text import parse_number
from wellfront.base.units import FIELD, FOOT, METRIC, Units
from wellfront.deck.actions import Action, unconditional, with_actions
from wellfront.deck.dates import DAY, read_date, report_dates
from wellfront.deck.gas import gas_of
from wellfront.deck.in_force import InForce
from wellfront.deck.keywords import Keyword, Record, item
from wellfront.deck.reader import Deck
from wellfront.deck.restart_file import Restart, read_restart
from wellfront.deck.well_lists import KnownWells
from wellfront.wells.gas import Gas

_WELSPECS_ITEMS = 17
_RESET_BY_DEFAULT = (8, 9)  # WELSPECS keeps a defaulted item, except for automatic shut-in and crossflow
_FLUID = ("RUNSPEC", "H2STORE", "CO2STORE", "PVDG", "PVTG", "DENSITY", "GRAVITY")
_ALQ_AXIS = 5  # a record of VFPPROD


@dataclass
class DeckWell:
    """A well that the deck defines."""

    place: str
    group: str
    welspecs: Record  # the items in force
    cells: list[tuple[int, int, int]] = field(default_factory=list)  # one-based


@dataclass(frozen=True)
class LiftTable:
    """A VFPPROD or VFPINJ table."""

    place: str
    rate: str  # the phase whose rate it goes by: GAS, OIL, WAT or LIQ
    alq: tuple[float, ...] = ()  # the artificial lift quantities that VFPPROD is given for


@dataclass
class Facts:
    """A deck at the end of its history."""

    units: Units
    start: datetime
    reports: list[datetime]  # the end of each report step; all those before a restart have its date
    wells: dict[str, DeckWell] = field(default_factory=dict)
    parents: dict[str, str] = field(default_factory=dict)  # of groups
    tables: dict[str, dict[int, LiftTable]] = field(default_factory=lambda: {"VFPPROD": {}, "VFPINJ": {}})
    known: KnownWells = field(default_factory=KnownWells)
    restart: Restart | None = None
    resumed: datetime | None = None  # set if the deck's schedule begins at its restart, without SKIPREST
    history: list[Keyword] = field(default_factory=list)  # the SCHEDULE section
    fluid: Deck = field(default_factory=lambda: Deck(()))  # the keywords that describe the gas

    def gas(self) -> Gas:
        """Raises InputError if the deck does not describe one that lift tables can be computed for."""
        return gas_of(self.fluid, self.units)

    @property
    def is_restart(self) -> bool:
        """Whether the deck starts from a restart file."""
        return self.restart is not None

    @property
    def end(self) -> datetime:
        """The last date of the history."""
        return self.reports[-1] if self.reports else self.start

    @property
    def history_days(self) -> float:
        """From START to the end of the history."""
        return (self.end - self.start) / DAY

    @cached_property
    def at_start(self) -> InForce:
        """What is in force before the first keyword of the schedule."""
        state = InForce(self.resumed or self.start)
        if self.restart:
            state = state.after(self.restart.definitions)
            for control in state.controls.values():
                control.idle_since = None
            for name, (table, alq) in self.restart.lift.items():
                state.controls[name].table = table
                state.controls[name].lift[table] = repr(alq)
        return state

    @cached_property
    def in_force(self) -> InForce:
        """What the history leaves in force."""
        state = self.at_start.after(self.history)
        state.now = self.end
        return state


def read_facts(deck: Deck) -> Facts:
    """Read the deck's history."""
    facts = Facts(FIELD if deck.declares("FIELD") else METRIC, datetime(1983, 1, 1), [])
    facts.fluid = Deck(tuple(keyword for keyword in deck.keywords if keyword.name in _FLUID))
    if start := deck.last("START", "RUNSPEC"):
        facts.start = read_date(start, start.first())
    facts.history = [k for k in deck.keywords if k.section == "SCHEDULE" and k.name != "SCHEDULE"]
    certain = unconditional(facts.history)
    if keyword := deck.last("RESTART", "SOLUTION"):
        _start_from(read_restart(deck, keyword), certain, bool(deck.all("SKIPREST")), facts)
    else:
        facts.reports = report_dates(certain, facts.start)
    _read_schedule(certain, facts)
    return facts


def with_later(facts: Facts, forecast: Iterable[Keyword]) -> Facts:
    """The facts with the wells, groups and tables that actions, or the operator's forecast, may add."""
    wells, parents, tables, known = copy.deepcopy((facts.wells, facts.parents, facts.tables, facts.known))
    later = replace(facts, wells=wells, parents=parents, tables=tables, known=known)
    actions = [entry for entry in with_actions(facts.history) if isinstance(entry, Action)]
    for entry in (*actions, *with_actions(forecast)):
        if isinstance(entry, Action):
            _read_schedule(entry.body, later, entry)
        else:
            _read_schedule([entry], later)
    return later


def map_axes(deck: Deck) -> list[float]:
    """MAPAXES in metres and at full precision, or nothing if the deck's text has none in force."""
    keyword, map_units, grid_unit = (deck.last(name, "GRID") for name in ("MAPAXES", "MAPUNITS", "GRIDUNIT"))
    if keyword is None or (grid_unit and (item(grid_unit.first(), 1) or "").upper() == "MAP"):
        return []
    unit = "FEET" if deck.declares("FIELD") else "METRES"
    if stated := map_units or grid_unit:
        unit = item(stated.first(), 0) or "METRES"
    scale = {"FEET": FOOT, "CM": 0.01}.get(unit.upper(), 1.0)
    return [keyword.number(keyword.first(), n) * scale for n in range(6)]


def _start_from(restart: Restart, schedule: list[Keyword], skips: bool, facts: Facts) -> None:
    """Flow counts report steps on from the restart's number, however many the schedule skips."""
    facts.restart = restart
    facts.resumed = None if skips else restart.date
    dates = report_dates(schedule, facts.resumed or facts.start)
    facts.reports = [restart.date] * restart.step + [date for date in dates if date > restart.date]
    _read_schedule(restart.definitions, facts)
    for well in restart.wells:
        facts.wells[well.name].cells = list(well.cells)


def _read_schedule(keywords: Iterable[Keyword], facts: Facts, action: Action | None = None) -> None:
    for keyword in keywords:
        if keyword.name in facts.tables:
            _read_table(keyword, facts)
        elif keyword.name in ("GRUPTREE", "WLIST", "WELSPECS", "COMPDAT"):
            for record in filter(None, keyword.records()):
                _read_record(keyword, record, facts, action)


def _read_table(keyword: Keyword, facts: Facts) -> None:
    records = keyword.records()
    head, alq = next(iter(records), []), []
    if keyword.name == "VFPPROD" and len(records) > _ALQ_AXIS:
        alq = [parse_number(text or "0") or 0.0 for text in records[_ALQ_AXIS]]
    table = LiftTable(keyword.place, (item(head, 2) or "").upper(), tuple(alq))
    facts.tables[keyword.name][int(keyword.number(head, 0))] = table


def _read_record(keyword: Keyword, record: Record, facts: Facts, action: Action | None) -> None:
    if keyword.name == "GRUPTREE":
        facts.parents[record[0] or ""] = item(record, 1) or "FIELD"
    elif keyword.name == "WLIST" and action:
        facts.known.may_edit_list(record, action)
    elif keyword.name == "WLIST":
        facts.known.edit_list(record)
    elif keyword.name == "WELSPECS":
        facts.known.define(record[0])
        for name in facts.known.possibly_named(record[0], action):
            _specify(facts.wells.setdefault(name, DeckWell(keyword.place, "FIELD", [])), record)
    else:
        for name in facts.known.possibly_named(record[0], action):
            _connect(facts.wells[name], keyword, record)


def _specify(well: DeckWell, record: Record) -> None:
    well.group = item(record, 1) or well.group
    items = []
    for n in range(min(max(len(record), len(well.welspecs)), _WELSPECS_ITEMS)):
        kept = None if n in _RESET_BY_DEFAULT else item(well.welspecs, n)
        items.append(item(record, n) or kept)
    well.welspecs = items


def _connect(well: DeckWell, keyword: Keyword, record: Record) -> None:
    i = int(keyword.number(record, 1, 0) or keyword.number(well.welspecs, 2))
    j = int(keyword.number(record, 2, 0) or keyword.number(well.welspecs, 3))
    top, bottom = int(keyword.number(record, 3)), int(keyword.number(record, 4))
    if len(well.cells) + bottom - top > limits.CONNECTIONS:
        raise InputError(f"{keyword.place}: COMPDAT of {record[0]} gives it over {limits.CONNECTIONS} cells.")
    added = [(i, j, k) for k in range(top, bottom + 1)]
    well.cells = list(dict.fromkeys(well.cells + added))
