"""Holds a forecast against the deck that it is to follow."""

from collections.abc import Iterator, Sequence

from wellfront.base.errors import InputError
from wellfront.deck import forecast, inert_oil
from wellfront.deck.compose import Model
from wellfront.deck.facts import Facts, with_later
from wellfront.deck.in_force import lineage
from wellfront.deck.phases import merged
from wellfront.deck.schedule_checks import Place, schedule_problems, table_not_for_gas
from wellfront.model.study import CompletedWell, Injection, OldWell, Operation, OwnLimits, Withdrawal

_GROUP_LIMITS = ("GCONPROD", "GCONINJE", "GEFAC", "GECON")


def problems(
    model: Model,
    operation: Operation,
    wells: Sequence[CompletedWell],
    old_wells: Sequence[OldWell],
    place: Place,
    allow_python: bool,
) -> list[str]:
    """Why this study cannot run on this deck, or would not mean what it says."""
    facts = model.facts
    found = list(_names(facts, operation, wells, old_wells, place))
    if not model.deck.declares("GAS"):
        found.append(f"{model.deck.all('RUNSPEC')[0].place}: RUNSPEC has no GAS. Give a gas storage model.")
    new: dict[str, OwnLimits] = {f"wells.{n}": well for n, well in enumerate(wells)}
    old: dict[str, OwnLimits] = {f"old_wells.{n}": well for n, well in enumerate(old_wells)}
    try:
        if inert_oil.cause(model.deck, forecast.needing_oil(operation, wells)):
            inert_oil.add_oil(model.deck)
        found += _tubing(facts, operation, wells, place)
        if operation.schedule is None:
            found += _own_group(facts, operation, wells, place)
            found += _phases(facts, operation, new, old, place)
        else:
            found += schedule_problems(facts, operation, wells, place, allow_python)
            for key, well in (new | old).items():
                if _has_limits(well):
                    found.append(f"{place(key)}: the schedule sets every control. Remove this well's limits.")
    except InputError as error:
        found += error.problems
    return list(dict.fromkeys(found))


def _tubing(
    facts: Facts, operation: Operation, wells: Sequence[CompletedWell], place: Place
) -> Iterator[str]:
    tubings = {n: well.tubing for n, well in enumerate(wells) if well.tubing}
    if tubings:
        facts.gas()
    tables = with_later(facts, forecast.own_schedule(operation)).tables
    taken = {number: table.place for own in tables.values() for number, table in own.items()}
    for n, tubing in tubings.items():
        where = place(f"wells.{n}.tubing.table")
        if operation.schedule is None and tubing.table:
            yield f"{where}: with phases, Wellfront numbers the tables itself. Remove table."
        elif operation.schedule is not None and not tubing.table:
            yield (
                f"{where}: the schedule must name the tables of {wells[n].name}. "
                "Give its tubing a table number of its own, and use that in WCONPROD and WCONINJE."
            )
        elif tubing.table in taken:
            yield f"{where}: there is already a table {tubing.table}, at {taken[tubing.table]}. Change it."
        elif tubing.table:
            taken[tubing.table] = where


def _has_limits(well: OwnLimits) -> bool:
    return (well.injection, well.withdrawal) != (Injection(), Withdrawal())


def _names(
    history: Facts,
    operation: Operation,
    wells: Sequence[CompletedWell],
    old_wells: Sequence[OldWell],
    place: Place,
) -> Iterator[str]:
    facts = with_later(history, forecast.own_schedule(operation))
    taken = {name.upper()[:8]: well.place for name, well in facts.wells.items()}
    for n, well in enumerate(wells):
        if where := taken.get(well.name.upper()):
            yield (
                f"{place(f'wells.{n}.name')}: there is already a well {well.name}, at {where}. "
                f"Rename the new one."
            )
        taken.setdefault(well.name.upper(), place(f"wells.{n}.name"))
        if well.group in facts.parents.values():
            yield (
                f"{place(f'wells.{n}.group')}: "
                f"group {well.group} holds other groups, so it cannot hold wells. "
                "Name one of its children, or a new group."
            )
    known = f"Its wells are {', '.join(list(facts.wells)[:20]) or 'none'}."
    for n, old in enumerate(old_wells):
        if old.name not in facts.wells:
            yield f"{place(f'old_wells.{n}.name')}: the deck has no well {old.name}. {known}"
    for pattern in operation.storage_wells.names if operation.storage_wells else ():
        if not forecast.wells_named(pattern, facts):
            yield f"{place('operation.storage_wells')}: no well of the deck matches {pattern!r}. {known}"


def _own_group(
    facts: Facts, operation: Operation, wells: Sequence[CompletedWell], place: Place
) -> Iterator[str]:
    """For a field rate of their own the storage wells leave their groups, and so those groups' limits."""
    if not forecast.needs_own_group(operation, facts):
        return
    start = f"{place('operation.storage_wells')}: a field_rate for only some wells"
    cure = "Leave out field_rate, or give a schedule."
    if facts.restart and forecast.must_leave_field(operation, facts):
        yield f"{start} needs a group, but the restart file has wells directly in FIELD. {cure}"
    left: set[str] = set()
    for well in wells:
        left |= lineage(well.group, facts.parents)
    for name in forecast.storage_wells(operation, facts):
        left |= facts.in_force.lineage(name)
    for (name, *subject), setting in facts.in_force.settings.items():
        if name in _GROUP_LIMITS and subject[0] in left - {"FIELD"}:
            where = setting.keyword.place
            yield f"{start} takes them out of group {subject[0]}, and so out of {name} at {where}. {cure}"


def _phases(
    facts: Facts, operation: Operation, new: dict[str, OwnLimits], old: dict[str, OwnLimits], place: Place
) -> Iterator[str]:
    """`new` and `old` are the study's wells, by their keys in it."""
    storage = forecast.storage_wells(operation, facts)
    for key, well in new.items():
        yield from _limits(facts, operation, well, key, place)
    for key, well in old.items():
        if well.name in storage:
            yield from _limits(facts, operation, well, key, place)
        elif _has_limits(well):
            yield (
                f"{place(key)}: {well.name} is not a storage well, so its limits "
                f"would be ignored. Add it to storage_wells."
            )
    listed = {well.name for well in old.values()}
    for name in storage:
        if name not in listed:
            yield from _limits(facts, operation, OwnLimits.model_construct(name=name), "operation", place)


def _limits(facts: Facts, operation: Operation, well: OwnLimits, key: str, place: Place) -> Iterator[str]:
    into, out = merged(operation.injection, well.injection), merged(operation.withdrawal, well.withdrawal)
    modes = {phase.mode for phase in operation.phases}
    for mode, name, keyword, side, thp, bhp, table in (
        ("inject", "injection", "VFPINJ", "max", into.max_thp, into.max_bhp, into.vfp_table),
        ("withdraw", "withdrawal", "VFPPROD", "min", out.min_thp, out.min_bhp, out.vfp_table),
    ):
        if mode not in modes:
            continue
        owner = key if getattr(well, name).vfp_table else "operation"
        where = place(f"{owner}.{name}.vfp_table")
        if not (thp or bhp):
            yield f"{where}: {name} has no pressure limit. Give {side}_bhp, or {side}_thp with a vfp_table."
        if isinstance(well, CompletedWell) and well.tubing:
            continue
        if thp and not table:
            yield f"{where}: {side}_thp needs a lift table. Give vfp_table, or use {side}_bhp alone."
        if table and table not in facts.tables[keyword]:
            present = ", ".join(map(str, sorted(facts.tables[keyword]))) or "none"
            yield (
                f"{where}: the deck has no {keyword} table {table}. It has {present}. "
                f"Add the table, or leave out vfp_table and {side}_thp."
            )
        if mode == "inject":
            yield from table_not_for_gas(facts, table, where)
    if out.min_rate and out.max_rate and out.min_rate >= out.max_rate:
        yield f"{place('operation.withdrawal.min_rate')}: min_rate is not below max_rate. Lower it."
