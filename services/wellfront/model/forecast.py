"""What is simulated after the deck's history: the new wells, and how the storage is run."""

from typing import Annotated

from pydantic import Field

from wellfront.base import limits
from wellfront.model.connection import Connection
from wellfront.model.study import CompletedWell, DeckName, Frozen, OldWell, Operation


class NewWell(CompletedWell):
    """A new well as the deck needs it."""

    connections: Annotated[tuple[Connection, ...], Field(min_length=1)]


class Forecast(Frozen):
    """All that a run of Flow adds to the deck."""

    operation: Operation
    wells: Annotated[tuple[NewWell, ...], Field(max_length=limits.WELLS)] = ()
    old_wells: tuple[OldWell, ...] = ()
    left_out: Annotated[tuple[DeckName, ...], Field(max_length=limits.WELLS)] = ()  # planned, but not drilled
    max_step_days: Annotated[float, Field(ge=0.01)] | None = None
