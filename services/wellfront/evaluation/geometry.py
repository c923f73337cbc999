"""What evaluating a design must be able to ask about paths and about one model's grid."""

from collections.abc import Sequence
from typing import Protocol

from wellfront.base.arrays import Floats
from wellfront.model.plan import Plan
from wellfront.model.reservoir import Column, FlowNetwork, MappedPath
from wellfront.model.separation import SeparationRule
from wellfront.model.study import Well

Cell = tuple[int, int, int]  # one-based


class Geometry(Protocol):
    """The optimizer answers these through the trajectory and gridmap services.

    A path is rows of md, east, north and depth. A tolerance is the most, in metres, by which the lines
    that stand for an arc may change the answer.
    """

    def map_plans(
        self, wells: Sequence[tuple[Well, Plan]], tolerance: float, sample_step: float | None
    ) -> list[MappedPath]:
        """The connections of planned wells. Without `sample_step`, by the exact mapper."""

    def map_paths(self, paths: Sequence[Floats]) -> list[MappedPath]:
        """The active cells that each path crosses."""

    def distances(
        self, wellbores: Sequence[Plan | Floats], pairs: Sequence[tuple[int, int]], tolerance: float
    ) -> Floats:
        """The least distance within each pair of positions in `wellbores`."""

    def separations(
        self,
        wellbores: Sequence[Plan | Floats],
        pairs: Sequence[tuple[int, int]],
        rule: SeparationRule,
        tolerance: float,
        stations: bool,
    ) -> list[Floats]:
        """For each pair, rows of factor, md and depth of the first, md of the second, and distance.

        The first row has the least factor, and those of the `stations` follow. Without them, it is the least
        only if it is below the rule's.
        """

    def locate(self, cells: Sequence[Cell]) -> tuple[Floats, Floats]:
        """The centres of the cells' top faces and of their bottom faces: rows of east, north and depth."""

    def columns(self, east: Sequence[float], north: Sequence[float], state_id: str = "") -> list[Column]:
        """The active cells beneath map positions. With a state, they carry its gas saturation."""

    def network(
        self, state_id: str, cells: Sequence[Cell], storage_days: float, old_wells: Sequence[str]
    ) -> FlowNetwork:
        """The network of gas flow among some cells and the named old wells, in a state."""
