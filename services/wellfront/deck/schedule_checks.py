"""Holds the operator's own forecast against the deck and the new wells."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from wellfront.base.text import parse_number
from wellfront.deck import guard
from wellfront.deck.actions import Action, unconditional, with_actions
from wellfront.deck.controls import Setting
from wellfront.deck.dates import TIME_KEYWORDS, dated, report_dates
from wellfront.deck.facts import Facts, with_later
from wellfront.deck.forecast import own_report_days, own_schedule, timeline
from wellfront.deck.in_force import settings_of
from wellfront.deck.keywords import SECTIONS, Keyword, item
from wellfront.deck.left_out import needing
from wellfront.deck.well_lists import is_pattern
from wellfront.model.study import CompletedWell, Operation, Well

Place = Callable[[str], str]  # from a dotted key of the study

_ONLY_IN_THE_DECK = ("INCLUDE", "PATHS", "IMPORT", "GDFILE", "RESTART", "PYACTION", *SECTIONS)


def schedule_problems(
    facts: Facts, operation: Operation, wells: Sequence[CompletedWell], place: Place, allow_python: bool
) -> Iterator[str]:
    """What is wrong with `operation.schedule`."""
    keywords = own_schedule(operation)
    yield from guard.refusals(keywords, allow_python)
    for keyword in keywords:
        if keyword.name in _ONLY_IN_THE_DECK:
            yield f"{keyword.place}: {keyword.name} cannot stand in the forecast. Move it to the deck."
    yield from _unclosed_actions(keywords)
    yield from _new_wells(facts, keywords, [well.name for well in wells], place)
    yield from _optional_wells(keywords, wells)
    later = with_later(facts, keywords)
    for setting in settings_of(keywords, ("WCONINJE",)):
        if setting.word(1) == "GAS":
            table = parse_number(item(setting.record, 8) or "")
            yield from table_not_for_gas(later, table, setting.keyword.place)
    yield from _backward_steps(facts, keywords)
    days, times = own_report_days(operation, facts), timeline(operation, facts)
    for key, day in (("measure_date", times.measure), ("verify_date", times.verify_to)):
        if not any(abs(day - report) < 1e-3 for report in days):
            yield (
                f"{place(f'operation.{key}')}: {getattr(operation, key)} is no report date of the schedule, "
                f"which starts on {facts.end:%Y-%m-%d}. Add it to DATES, or choose one that is there."
            )


def _optional_wells(keywords: list[Keyword], wells: Sequence[CompletedWell]) -> Iterator[str]:
    for well in wells:
        if isinstance(well, Well) and well.optional:
            for keyword in needing(keywords, well.name):
                yield (
                    f"{keyword.place}: {keyword.name} names {well.name}, which a design may leave out. "
                    f"Use a pattern there, or give {well.name} optional: false."
                )


def table_not_for_gas(facts: Facts, number: float | None, where: str) -> Iterator[str]:
    """Flow takes a VFPINJ for another phase without a word, and then applies no THP limit."""
    table = facts.tables["VFPINJ"].get(int(number or 0))
    if table and table.rate != "GAS":
        yield f"{where}: VFPINJ {number:g}, at {table.place}, is for {table.rate}. Name a table for GAS."


def _new_wells(facts: Facts, keywords: list[Keyword], names: list[str], place: Place) -> Iterator[str]:
    controlled: set[str] = set()
    for setting, wells in _applied(facts, keywords, names):
        keyword = setting.keyword
        if keyword.name in ("WCONPROD", "WCONINJE"):
            controlled.update(wells)
        elif keyword.name == "COMPDAT" or not is_pattern(setting.word(0)):  # a WELSPECS pattern only regroups
            for name in filter(names.__contains__, wells):
                yield (
                    f"{keyword.place}: Wellfront writes {keyword.name} of {name}. "
                    "Remove it from the forecast."
                )
    for n, name in enumerate(names):
        if name not in controlled:
            yield (
                f"{place(f'wells.{n}.name')}: the schedule never opens {name}. "
                f"Add it to WCONINJE and WCONPROD."
            )


def _applied(facts: Facts, keywords: list[Keyword], names: list[str]) -> Iterator[tuple[Setting, list[str]]]:
    """Each record that defines, connects or controls wells, with the wells that it may apply to."""
    known = with_later(facts, []).known
    for name in names:
        known.define(name)
    for entry in with_actions(keywords):
        action, body = (entry, entry.body) if isinstance(entry, Action) else (None, [entry])
        for setting in settings_of(body, ("WLIST", "WELSPECS", "COMPDAT", "WCONPROD", "WCONINJE")):
            name, subject = setting.keyword.name, setting.record[0]
            if name == "WELSPECS":
                known.define(subject)
            if name != "WLIST":
                # '?' in COMPDAT opens or shuts connections where a condition holds, as WELOPEN would.
                yield setting, known.possibly_named(subject, None if name == "COMPDAT" else action)
            elif action:
                known.may_edit_list(setting.record, action)
            else:
                known.edit_list(setting.record)


def _unclosed_actions(keywords: list[Keyword]) -> Iterator[str]:
    for entry in with_actions(keywords):
        if isinstance(entry, Action) and any(keyword.name in TIME_KEYWORDS for keyword in entry.body):
            yield f"{entry.keyword.place}: this ACTIONX holds a report step. Add ENDACTIO before it."


def _backward_steps(facts: Facts, keywords: list[Keyword]) -> Iterator[str]:
    for now, keyword in dated(unconditional(keywords), facts.end):
        for earlier, later in pairwise([now, *report_dates([keyword], now)]):
            if later < earlier:
                reached = "the history ends on" if earlier == facts.end else "the schedule has reached"
                yield (
                    f"{keyword.place}: {keyword.name} goes back to {later:%Y-%m-%d %H:%M}, "
                    f"but {reached} {earlier:%Y-%m-%d %H:%M}. Remove that step, or correct it."
                )
                return
