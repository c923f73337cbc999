"""The schedule that follows the deck's history: new wells, then the phases or the operator's own forecast."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time

from wellfront.base.units import Units
from wellfront.deck.actions import unconditional
from wellfront.deck.dates import DAY, report_dates, without_empty_steps
from wellfront.deck.facts import Facts, with_later
from wellfront.deck.keywords import Keyword, in_sections, item, make, split, typed
from wellfront.deck.left_out import without_wells
from wellfront.deck.lift_tables import lift_tables, with_own_tables
from wellfront.deck.phases import phase_keywords
from wellfront.deck.well_lists import matches
from wellfront.model.connection import Connection
from wellfront.model.forecast import Forecast
from wellfront.model.study import CompletedWell, OldWell, Operation, OwnLimits

STORAGE_GROUP = "WFSTORE"
OTHER_GROUP = "WFOTHER"  # stands in for FIELD as the wells' own group, where the storage needs a group


@dataclass(frozen=True)
class Timeline:
    """Days since the end of history."""

    measure: float
    verify_from: float
    verify_to: float
    end: float


def own_schedule(operation: Operation) -> list[Keyword]:
    """The keywords of the operator's own forecast, up to any END. With phases there are none."""
    keywords = []
    for keyword in split(operation.schedule or "", "schedule"):
        if keyword.name == "END":
            break
        if keyword.name != "SCHEDULE":
            keywords.append(keyword)
    return in_sections(keywords, "SCHEDULE")


def needing_oil(operation: Operation, wells: Sequence[CompletedWell]) -> list[Keyword]:
    """What `inert_oil.cause` must know of a forecast."""
    own_tables = [Keyword("VFPPROD", "", "tubing")] if any(well.tubing for well in wells) else []
    return own_schedule(operation) + own_tables


def own_report_days(operation: Operation, facts: Facts) -> list[float]:
    """The report dates of the operator's own forecast, in days since the end of history."""
    steps = without_empty_steps(unconditional(own_schedule(operation)), facts.end)
    return [(date - facts.end) / DAY for date in report_dates(steps, facts.end)]


def timeline(operation: Operation, facts: Facts) -> Timeline:
    """When capacity is measured and verified."""
    if operation.measure_date and operation.verify_date:
        dates = (operation.measure_date, operation.verify_date)
        measure, verify = ((datetime.combine(date, time()) - facts.end) / DAY for date in dates)
        return Timeline(measure, measure, verify, max(own_report_days(operation, facts), default=0.0))
    day = measure = verify_from = verify_to = 0.0
    for phase in operation.phases:
        if phase.verify:
            verify_from, verify_to = day, day + phase.days
        day += phase.days
        if phase.measure:
            measure = day
    return Timeline(measure, verify_from, verify_to, day)


def wells_named(pattern: str, facts: Facts) -> list[str]:
    """The old wells that an entry of `storage_wells` names. Here '*1' is a pattern unless it is a list."""
    fitting = [name for name in facts.wells if name == pattern or matches(name, pattern)]
    if fitting and pattern not in facts.known.lists:
        return fitting
    return facts.known.named(pattern)


def storage_wells(operation: Operation, facts: Facts) -> list[str]:
    """The old wells that the phases control."""
    if not operation.storage_wells:
        return list(facts.wells)
    chosen: set[str] = set()
    for pattern in operation.storage_wells.names:
        chosen.update(wells_named(pattern, facts))
    return [name for name in facts.wells if name in chosen]


def controlled_wells(
    operation: Operation, wells: Sequence[CompletedWell], old_wells: Sequence[OldWell], facts: Facts
) -> list[OwnLimits]:
    """The old storage wells and then the new wells, each with the limits of its own."""
    own = {well.name: well for well in old_wells}
    old = [own.get(name) or OwnLimits.model_construct(name=name) for name in storage_wells(operation, facts)]
    return [*old, *with_own_tables(wells, facts)]


def needs_own_group(operation: Operation, facts: Facts) -> bool:
    """Whether a field rate must leave out wells that are not part of the storage."""
    capped = operation.injection.field_rate or operation.withdrawal.field_rate
    return bool(capped) and len(storage_wells(operation, facts)) < len(facts.wells)


def has_wells_in_field(operation: Operation, facts: Facts) -> bool:
    """Whether wells are directly in FIELD. Flow then allows no group beside them."""
    wells = with_later(facts, own_schedule(operation)).wells
    return any(well.group == "FIELD" for well in wells.values())


def common_group(operation: Operation, facts: Facts) -> str | None:
    """The group that all new wells must join, in place of those that the study names."""
    if needs_own_group(operation, facts):
        return STORAGE_GROUP
    return "FIELD" if has_wells_in_field(operation, facts) else None


def must_leave_field(operation: Operation, facts: Facts) -> bool:
    """Whether the storage needs a group although the history has wells directly in FIELD."""
    return needs_own_group(operation, facts) and has_wells_in_field(operation, facts)


def history_before(operation: Operation, facts: Facts) -> list[Keyword]:
    """The history. Flow cannot move wells out of FIELD later, so if need be they never enter it."""
    if not must_leave_field(operation, facts):
        return facts.history
    return [_outside_field(keyword) for keyword in facts.history]


def _outside_field(keyword: Keyword) -> Keyword:
    if keyword.name != "WELSPECS":
        return keyword
    records = []
    for record in filter(None, keyword.records()):
        group = item(record, 1) or "FIELD"
        records.append([record[0], OTHER_GROUP if group == "FIELD" else group, *typed(record[2:])])
    return replace(keyword, text=make("WELSPECS", *records, closed=True).text)


def compdat(
    name: str, connections: Sequence[Connection], diameter: float, skin: float, units: Units
) -> Keyword:
    """Factor and Kh are explicit, so that every simulator takes them as they are."""
    records, bore = [], rounded(diameter / units.length)
    for c in connections:
        factor, kh = rounded(c.cf / units.transmissibility), rounded(c.kh / units.length)
        records.append([name, c.i, c.j, c.k, c.k, "OPEN", None, factor, bore, kh, skin, None, c.direction])
    return make("COMPDAT", *records, closed=True)


def rounded(value: float) -> float:
    """To the seven digits that a deck is given."""
    return float(f"{value:.7g}")


def schedule(forecast: Forecast, facts: Facts) -> list[Keyword]:
    """All the keywords that follow the history."""
    operation = forecast.operation
    keywords = [*_regrouping(operation, facts), *_new_wells(forecast, facts)]
    keywords += lift_tables(operation, forecast.wells, facts)
    operating = _operating(operation, forecast.wells, forecast.old_wells, facts)
    if forecast.left_out:
        present = [*with_later(facts, operating).wells, *(well.name for well in forecast.wells)]
        operating = without_wells(operating, forecast.left_out, present)
    return in_sections([*keywords, *operating], "SCHEDULE")


def outline(
    operation: Operation, wells: Sequence[CompletedWell], old_wells: Sequence[OldWell], facts: Facts
) -> list[Keyword]:
    """The schedule as far as it is known before the new wells have paths. It is for checks, not for Flow."""
    group = common_group(operation, facts)
    defined = make("WELSPECS", *([well.name, group or well.group] for well in wells), closed=True)
    return [*_regrouping(operation, facts), defined, *_operating(operation, wells, old_wells, facts)]


def _regrouping(operation: Operation, facts: Facts) -> list[Keyword]:
    old = storage_wells(operation, facts)
    if not (old and needs_own_group(operation, facts)):
        return []
    moved = ([name, STORAGE_GROUP, *typed(facts.wells[name].welspecs[2:])] for name in old)
    return [make("WELSPECS", *moved, closed=True)]


def _new_wells(forecast: Forecast, facts: Facts) -> list[Keyword]:
    if not forecast.wells:
        return []
    group = common_group(forecast.operation, facts)
    heads, orders, completions = [], [], []
    for well in forecast.wells:
        heel = well.connections[0]
        heads.append([well.name, group or well.group, heel.i, heel.j, None, "GAS"])
        orders.append([well.name, "INPUT"])
        completions.append(compdat(well.name, well.connections, well.diameter, well.skin, facts.units))
        if well.d_factor:
            completions.append(make("WDFAC", [well.name, well.d_factor * facts.units.gas], closed=True))
    return [make("WELSPECS", *heads, closed=True), make("COMPORD", *orders, closed=True), *completions]


def _operating(
    operation: Operation, wells: Sequence[CompletedWell], old_wells: Sequence[OldWell], facts: Facts
) -> list[Keyword]:
    if operation.schedule is not None:
        return list(without_empty_steps(own_schedule(operation), facts.end))
    group = STORAGE_GROUP if needs_own_group(operation, facts) else "FIELD"
    return phase_keywords(operation, controlled_wells(operation, wells, old_wells, facts), group, facts)
