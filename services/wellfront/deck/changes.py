"""Says in words how our copy of a deck differs from the operator's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from wellfront.deck import forecast, inert_oil, resume
from wellfront.deck.facts import Facts
from wellfront.deck.reader import Deck
from wellfront.model.study import CompletedWell, Operation


@dataclass(frozen=True)
class Change:
    """One difference. A notable one is shown during a run too."""

    text: str
    notable: bool = False


def describe(
    deck: Deck, facts: Facts, operation: Operation, wells: Sequence[CompletedWell]
) -> Iterator[Change]:
    """Every difference, in the order of the deck."""
    yield Change("Includes are written in place; SKIP blocks and text after END are left out.")
    yield Change("WELLDIMS has room for the new wells.")
    yield Change(
        "Output is unified, and limited to gas in place, field rates, and well totals and pressures."
    )
    if cause := inert_oil.cause(deck, forecast.needing_oil(operation, wells)):
        yield Change(
            f"An inert oil phase is added, because Flow cannot run a gas-water deck with {cause.name} "
            f"({cause.place.removesuffix(':0')}). It has no saturation, and each run checks that.",
            notable=True,
        )
    if nosim := deck.last("NOSIM"):
        yield Change(f"NOSIM ({nosim.place}) is left out.")
    lost = [f"{name} ({keyword.place})" for name, keyword in resume.lost_by_restart(facts).items()]
    if lost:
        yield Change(f"Every design runs the whole history: a restart may lose {lost[0]}.", notable=True)
    if with_tubing := [well.name for well in wells if well.tubing]:
        yield Change(f"{', '.join(with_tubing)} get lift tables of their own, for dry gas, from head to toe.")
    yield from _groups(facts, operation)
    old = forecast.storage_wells(operation, facts)
    if operation.schedule is None and old:
        yield Change(f"The phases take over the old wells {', '.join(old)}.")
    follows = "the study's phases" if operation.schedule is None else "the study's schedule"
    yield Change(f"The new wells and {follows} follow the history, from {facts.end:%Y-%m-%d}.")


def _groups(facts: Facts, operation: Operation) -> Iterator[Change]:
    group = forecast.common_group(operation, facts)
    if forecast.must_leave_field(operation, facts):
        yield Change(
            f"The wells that are directly in FIELD are in group {forecast.OTHER_GROUP} from the start, "
            "so every design runs the whole history."
        )
    if group == forecast.STORAGE_GROUP:
        yield Change(f"After the history the storage wells form group {group}, for the field rate.")
    elif group:
        yield Change("The new wells are directly in FIELD, because Flow allows no group beside wells there.")
