"""One well's controls, as WCONPROD, WCONINJE and their kin change them."""

import math
from dataclasses import dataclass, field
from datetime import datetime

from wellfront.base.text import parse_number
from wellfront.deck.keywords import Keyword, Record, item

CONTROLS = ("WCONPROD", "WCONINJE", "WCONHIST", "WCONINJH")
TARGETS = ("WELTARG", "WTMULT")
STATUS_ITEM = {"WELOPEN": 1, "WCONPROD": 1, "WCONHIST": 1, "WCONINJE": 2, "WCONINJH": 2}


@dataclass(frozen=True)
class Setting:
    """One record, and the keyword that it stands in."""

    keyword: Keyword
    record: Record

    def word(self, index: int, default: str = "") -> str:
        """An item in capitals."""
        return (item(self.record, index) or default).upper()

    def number(self, index: int, default: float = math.nan) -> float:
        """An item in the deck's units. It is NaN if it names a user-defined quantity."""
        text = item(self.record, index)
        if text is None:
            return default
        value = parse_number(text)
        return math.nan if value is None else value


@dataclass
class Control:
    """What is known of one well's controls. Pressures are in the deck's units, NaN if absent or unknown."""

    idle_since: datetime | None  # None while it flows
    last: Setting | None = None  # its last record of one of CONTROLS
    records: dict[bool, Setting] = field(default_factory=dict)  # its last as an injector (True), and not
    limits: dict[str, float] = field(default_factory=lambda: {"BHP": math.nan, "THP": math.nan})
    table: int = 0  # of VFPPROD
    lift: dict[int, str] = field(default_factory=dict)  # its last ALQ on each table
    vaporised_oil: str | None = None  # in the gas that it last injected

    @property
    def injects(self) -> bool:
        """Whether it is an injector, open or not."""
        return self.last is not None and self.last.keyword.name in ("WCONINJE", "WCONINJH")

    @property
    def injected_phase(self) -> str:
        """GAS, WAT or OIL, or nothing for a producer."""
        return self.last.word(1)[:3] if self.last and self.injects else ""

    def follow(self, setting: Setting, now: datetime, default_bhp: Setting | None) -> None:
        """Apply a record of CONTROLS, TARGETS or WELOPEN. `default_bhp` is the FBHPDEF in force."""
        name = setting.keyword.name
        if name in TARGETS:
            self._retarget(setting)
            return
        if name in CONTROLS:
            self._set_limits(setting, default_bhp)
            self._set_fluids(setting)
            self.last = setting
            self.records[self.injects] = setting
        elif _is_about_connections(setting):
            return
        self.idle_since = (self.idle_since or now) if closes(setting) else None

    def forget(self, setting: Setting) -> None:
        """Make unknown the limits that a record would change, where it may or may not apply."""
        for kind in self.limits:
            if setting.keyword.name in CONTROLS:
                self.limits[kind] = math.nan
            if setting.keyword.name in TARGETS and setting.word(1) == kind:
                self.limits[kind] = math.nan

    def _set_limits(self, setting: Setting, default_bhp: Setting | None) -> None:
        name = setting.keyword.name
        if name in ("WCONHIST", "WCONINJH"):  # a BHP limit from WELTARG lasts while the rates are observed
            if self.last is None or self.last.keyword.name != name:
                self.limits["BHP"] = math.nan
            self.limits["THP"] = math.nan
            return
        bhp_item, default_item = {"WCONPROD": (8, 0), "WCONINJE": (6, 1)}[name]
        default = default_bhp.number(default_item) if default_bhp else math.nan
        self.limits["BHP"] = setting.number(bhp_item, default)
        self.limits["THP"] = setting.number(bhp_item + 1) or math.nan

    def _set_fluids(self, setting: Setting) -> None:
        name, record = setting.keyword.name, setting.record
        if name == "WCONPROD":
            self.table = _whole(setting.number(10, 0))
            self.lift[self.table] = item(record, 11) or "0"
        elif name == "WCONHIST":
            self.table = _whole(setting.number(6, self.table))
            self.lift[self.table] = item(record, 7) or self.lift.get(self.table, "0")
        elif setting.word(1) == "GAS":
            self.vaporised_oil = item(record, {"WCONINJE": 9, "WCONINJH": 7}[name]) or "0"

    def _retarget(self, setting: Setting) -> None:
        kind, value, scales = setting.word(1), setting.number(2), setting.keyword.name == "WTMULT"
        if kind in self.limits:
            self.limits[kind] = (self.limits[kind] * value if scales else value) or math.nan
        elif kind == "LIFT" and not scales:
            self.lift[self.table] = item(setting.record, 2) or "0"
        elif kind == "LIFT":
            before = parse_number(self.lift.get(self.table, "0"))
            if before is not None and not math.isnan(value):
                self.lift[self.table] = repr(before * value)
        elif kind == "VFP" and not self.injects:
            lift, self.table = self.lift.get(self.table, "0"), _whole(value)
            self.lift[self.table] = lift


def closes(setting: Setting) -> bool:
    """Whether a record of CONTROLS or WELOPEN shuts or stops its wells, or observes no rate in them."""
    name = setting.keyword.name
    rates = {"WCONHIST": (3, 4, 5), "WCONINJH": (3,)}.get(name)
    if rates and not any(setting.number(index, 0) for index in rates):
        return True
    return setting.word(STATUS_ITEM[name]) in ("SHUT", "STOP")


def _is_about_connections(welopen: Setting) -> bool:
    return any(welopen.record[2:])


def _whole(number: float) -> int:
    return int(number) if math.isfinite(number) else 0
