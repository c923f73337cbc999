"""What the deck's history leaves behind that may change a forecast, though the forecast can run."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from wellfront.deck.compose import Model
from wellfront.deck.facts import DAY, dated, group_controls, lineage, matches, unconditional, with_later
from wellfront.deck.forecast import merged, needs_own_group, own_schedule
from wellfront.deck.keywords import item
from wellfront.study.schema import CompletedWell, OldWell, Operation

_LINGERING = ("GCONPROD", "GCONINJE", "GECON", "WEFAC", "GEFAC", "WECON", "WTEST", "ACTIONX")
_LINGERING_FOR_GOOD = ("GUIDERAT", "WGRUPCON")
_STATUS_ITEM = {"WELOPEN": 1, "WCONPROD": 1, "WCONHIST": 1, "WCONINJE": 2, "WCONINJH": 2}
_ABANDONED = 365 * DAY


def warnings(
    model: Model, operation: Operation, wells: Sequence[CompletedWell], old_wells: Sequence[OldWell]
) -> Iterator[str]:
    deck = model.deck
    if operation.schedule is None:
        yield from _controls(model, operation)
        if not operation.storage_wells:
            yield from _doubtful_wells(model)
        tables = {merged(operation.withdrawal, well.withdrawal).vfp_table for well in (*wells, *old_wells)}
        for number, table in model.facts.tables["VFPPROD"].items():
            if number in (*tables, operation.withdrawal.vfp_table) and table.rate != "GAS":
                yield f"{table.place}: VFPPROD {number} goes by {table.rate} rate, not gas. Check vfp_table."
    elif controls := group_controls([*deck.keywords, *own_schedule(operation)]):
        facts = with_later(model.facts, own_schedule(operation))
        if free := [
            w.name for w in wells if not any(matches(g, p) for g in lineage(w.group, facts) for p in controls)
        ]:
            yield (
                f"{list(controls.values())[-1].place}: the limits on {', '.join(controls)} do not cover "
                f"{', '.join(free)}. If they should, set the wells' group in the study."
            )
    if deck.declares("FIELD") and (axes := deck.last("MAPAXES")) and not deck.last("MAPUNITS"):
        yield f"{axes.place}: MAPAXES has no MAPUNITS, so it is read in the grid's unit. State MAPUNITS."


def _controls(model: Model, operation: Operation) -> Iterator[str]:
    deck = model.deck
    for name in (*_LINGERING, *_LINGERING_FOR_GOOD):
        if keyword := deck.last(name, "SCHEDULE"):
            rest = ", unless the phases replace it" if name in _LINGERING else ", and may override field_rate"
            yield f"{keyword.place}: {name} stays in force after the history{rest}."
    if network := deck.last("BRANPROP", "SCHEDULE") or deck.last("GRUPNET", "SCHEDULE"):
        yield (
            f"{network.place}: the network of {network.name} stays in force after the history. "
            "For the wells in it, its pressures replace min_thp."
        )
    if (restart := deck.last("RESTART", "SOLUTION")) and not deck.all("SKIPREST"):
        lost = " With a field_rate, the storage wells leave their groups and lose those groups' limits."
        yield (
            f"{restart.place}: group limits, efficiency factors and networks in the restart file stay in "
            f"force, and cannot be listed.{lost * needs_own_group(operation, model.facts)} "
            "To have them checked, give the earlier schedule with SKIPREST."
        )


def _doubtful_wells(model: Model) -> Iterator[str]:
    facts, shut = model.facts, _shut_since(model)
    for name, well in facts.wells.items():
        if (phase := (item(well.welspecs, 5) or "GAS").upper()) != "GAS":
            doubt = f"is defined for {phase}"
        # Between two seasons every well is shut.
        elif name in shut and (len(shut) < len(facts.wells) or facts.end - shut[name] > _ABANDONED):
            doubt = f"is shut from {shut[name]:%Y-%m-%d}"
        else:
            continue
        yield (
            f"{well.place}: {name} {doubt}, but the phases will cycle gas through it. "
            "If it is no storage well, list those that are in storage_wells."
        )


def _shut_since(model: Model) -> dict[str, datetime]:
    """The wells that the history leaves shut or stopped."""
    facts, shut = model.facts, dict[str, datetime]()
    steps = unconditional(k for k in model.deck.keywords if k.section == "SCHEDULE")
    resumed = facts.is_restart and not model.deck.all("SKIPREST")
    for now, keyword in dated(steps, facts.reports[0] if resumed else facts.start):
        for record in filter(None, keyword.records() if keyword.name in _STATUS_ITEM else []):
            if keyword.name == "WELOPEN" and any(record[2:]):  # it is about connections
                continue
            closed = (item(record, _STATUS_ITEM[keyword.name]) or "").upper() in ("SHUT", "STOP")
            for name in (name for name in facts.wells if matches(name, record[0] or "")):
                if closed:
                    shut.setdefault(name, now)
                else:
                    shut.pop(name, None)
    return shut
