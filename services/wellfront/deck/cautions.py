"""What the deck's history leaves behind that may change a forecast, though the forecast can run."""

from collections.abc import Iterator, Sequence

from wellfront.deck import forecast, gas, replaced, stopped
from wellfront.deck.compose import Model
from wellfront.deck.dates import DAY
from wellfront.deck.facts import Facts
from wellfront.deck.keywords import Keyword, item
from wellfront.deck.leftovers import leftovers, listed
from wellfront.deck.resume import divided
from wellfront.model.study import CompletedWell, OldWell, Operation, OwnLimits

_GROUP_LIMITS = ("GCONPROD", "GCONINJE", "GEFAC", "GECON")
_ABANDONED = 365 * DAY
_SAT_OUT = 90 * DAY  # idle while other wells flowed


def warnings(
    model: Model, operation: Operation, wells: Sequence[CompletedWell], old_wells: Sequence[OldWell]
) -> Iterator[str]:
    """Each warning has its place in the deck. A deck that leaves nothing behind gets none."""
    deck, facts = model.deck, model.facts
    keywords = forecast.outline(operation, wells, old_wells, facts)
    if operation.schedule is None:
        storage = forecast.controlled_wells(operation, wells, old_wells, facts)
        yield from leftovers(facts, keywords, {well.name for well in storage})
        yield from _of_the_phases(facts, operation, storage)
    else:
        yield from leftovers(facts, keywords, None)
    if not forecast.needs_own_group(operation, facts):
        yield from _outside_group_limits(facts, keywords, wells)
    if any(well.tubing for well in wells):
        yield from gas.simplifications(deck)
    yield from stopped.warnings(facts.history)
    yield from stopped.warnings(forecast.own_schedule(operation))
    yield from _of_the_restart_file(facts, operation)
    axes = deck.last("MAPAXES")
    if axes and deck.declares("FIELD") and not deck.last("MAPUNITS"):
        yield f"{axes.place}: MAPAXES has no MAPUNITS, so it is read in the grid's unit. State MAPUNITS."


def _of_the_phases(facts: Facts, operation: Operation, storage: list[OwnLimits]) -> Iterator[str]:
    yield from replaced.dropped_limits(facts, operation, storage)
    yield from replaced.kept_economic_limits(facts, operation, storage)
    yield from replaced.doubtful_tables(facts, operation, storage)
    if not operation.storage_wells:
        yield from _doubtful_wells(facts)


def _outside_group_limits(
    facts: Facts, keywords: list[Keyword], wells: Sequence[CompletedWell]
) -> Iterator[str]:
    """New wells that are under none of the limits that other groups have during the forecast."""
    state = facts.in_force.copy()
    limited: dict[str, Keyword] = {}
    free = dict.fromkeys(well.name for well in wells)
    for _ in state.follow(keywords):
        for (name, *subject), setting in state.settings.items():
            if name in _GROUP_LIMITS and subject[0] != "FIELD":
                limited[subject[0]] = setting.keyword
        free = {name: None for name in free if state.lineage(name).isdisjoint(limited)}
    if limited and free:
        yield (
            f"{list(limited.values())[-1].place}: the limits on {listed(limited)} do not cover "
            f"{listed(free)}. If they should, set the wells' group in the study."
        )


def _of_the_restart_file(facts: Facts, operation: Operation) -> Iterator[str]:
    if not facts.restart:
        return
    if facts.resumed:
        lost = " With a field_rate, the storage wells leave their groups and lose those groups' limits."
        yield (
            f"{facts.restart.keyword.place}: group limits, efficiency factors and networks in the restart "
            f"file stay in force, and cannot be listed.{lost * forecast.needs_own_group(operation, facts)} "
            "To have them checked, give the earlier schedule with SKIPREST."
        )
        return
    skipped, later = divided(facts.history, facts, facts.restart.date)
    repeated = {keyword.name for keyword in later}
    for name, keyword in facts.at_start.after(skipped).not_in_restart().items():
        if name not in repeated:
            yield (
                f"{keyword.place}: SKIPREST skips {name}, and the restart file may not hold it. "
                "If it should go on, repeat it after the restart's date."
            )


def _doubtful_wells(facts: Facts) -> Iterator[str]:
    """Wells that are for another phase, or that look abandoned."""
    idle_since = {}
    for name, control in facts.in_force.controls.items():
        idle_since[name] = control.idle_since or facts.end
    last_flow = max(idle_since.values(), default=facts.end)
    for name, well in facts.wells.items():
        since, phase = idle_since[name], (item(well.welspecs, 5) or "GAS").upper()
        if phase != "GAS":
            doubt = f"is defined for {phase}"
        elif facts.end - since > _ABANDONED or last_flow - since > _SAT_OUT:
            doubt = f"is idle from {since:%Y-%m-%d}"
        else:
            continue
        yield (
            f"{well.place}: {name} {doubt}, but the phases will cycle gas through it. "
            "If it is no storage well, list those that are in storage_wells."
        )
