"""What is simulated after the deck's history: the new wells, and how the storage is run."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from wellfront.base import limits
from wellfront.model.connection import Connection
from wellfront.model.study import CompletedWell, DeckName, Frozen, KeyedError, OldWell, Operation
from wellfront.model.tubing import Extent


class NewWell(CompletedWell):
    """A new well as the deck needs it."""

    connections: Annotated[tuple[Connection, ...], Field(min_length=1)]
    extent: Extent | None = None  # with tubing

    @model_validator(mode="after")
    def _has_an_extent(self) -> Self:
        if self.tubing and not self.extent:
            raise KeyedError("extent", "a well with tubing needs it. Give length, head_depth and toe_depth.")
        return self


class Forecast(Frozen):
    """All that a run of Flow adds to the deck."""

    operation: Operation
    wells: Annotated[tuple[NewWell, ...], Field(max_length=limits.WELLS)] = ()
    old_wells: tuple[OldWell, ...] = ()
    left_out: Annotated[tuple[DeckName, ...], Field(max_length=limits.WELLS)] = ()  # planned, but not drilled
    max_step_days: Annotated[float, Field(ge=0.01)] | None = None
