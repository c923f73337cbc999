"""Asks the trajectory and gridmap services what evaluating a design must know."""

import contextlib
import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wellfront.base import limits
from wellfront.base.arrays import Floats
from wellfront.base.errors import InputError
from wellfront.evaluation.geometry import Cell
from wellfront.model.draw import Draw
from wellfront.model.plan import Plan
from wellfront.model.reservoir import Column, FlowNetwork, MappedPath
from wellfront.model.separation import SeparationRule
from wellfront.model.study import Perforation, Well
from wellfront.runtime.rpc import TIMEOUT, calling, channel
from wellfront.runtime.settings import Settings
from wellfront.v1 import gridmap_pb2, trajectory_pb2, well_pb2
from wellfront.v1.gridmap_pb2_grpc import GridmapServiceStub
from wellfront.v1.trajectory_pb2_grpc import TrajectoryServiceStub
from wellfront.wire import wells as wire
from wellfront.wire.convert import decode, encode

_BATCH = 500  # wells in one call
_PAIRS_WITH_STATIONS = 1000
_TRAJECTORY = "the trajectory service"
_GRIDMAP = "the gridmap service"


@dataclass(frozen=True)
class RemoteGeometry:
    """`evaluation.geometry.Geometry` for one grid; that describes each method."""

    trajectory: TrajectoryServiceStub
    gridmap: GridmapServiceStub
    grid_id: str = ""
    draw: Draw | None = None  # it acts on planned wells and the network; all else is as in the deck

    @classmethod
    def connect(cls, settings: Settings) -> "RemoteGeometry":
        """For no grid yet."""
        return cls(
            TrajectoryServiceStub(channel(settings.trajectory_address, settings)),
            GridmapServiceStub(channel(settings.gridmap_address, settings)),
        )

    def require_token_accepted(self) -> None:
        """Make an empty call of each service. Raises TokenError, or UnavailableError."""
        with calling(_TRAJECTORY):
            self.trajectory.BuildPaths(trajectory_pb2.BuildPathsRequest(), timeout=10)
        with contextlib.suppress(InputError), calling(_GRIDMAP):
            self.gridmap.LocateCells(gridmap_pb2.LocateCellsRequest(), timeout=10)

    def map_plans(
        self, wells: Sequence[tuple[Well, Plan]], tolerance: float, sample_step: float | None
    ) -> list[MappedPath]:
        """Builds the paths, and then maps them."""
        mapped = []
        for at in range(0, len(wells), _BATCH):
            batch = wells[at : at + _BATCH]
            built = _built_paths(self.trajectory, tuple(plan for _, plan in batch), tolerance)
            request = gridmap_pb2.MapPathsRequest(grid_id=self.grid_id, sample_step=sample_step)
            if self.draw:
                encode(self.draw, request.draw)
            for (well, _), each in zip(batch, built, strict=True):
                window = _window(well.perforate)
                request.wells.add(path=each.path, diameter=well.diameter, skin=well.skin, perforate=window)
            mapped += self._map(request)
        return mapped

    def map_paths(self, paths: Sequence[Floats]) -> list[MappedPath]:
        """The hole is so thin that it fits any cell."""
        request = gridmap_pb2.MapPathsRequest(grid_id=self.grid_id)
        for path in paths:
            request.wells.add(diameter=0.001, path=wire.path_to(path))
        return self._map(request)

    def _map(self, request: gridmap_pb2.MapPathsRequest) -> list[MappedPath]:
        with calling(_GRIDMAP):
            return list(map(_mapped, self.gridmap.MapPaths(request, timeout=TIMEOUT).wells))

    def distances(
        self, wellbores: Sequence[Plan | Floats], pairs: Sequence[tuple[int, int]], tolerance: float
    ) -> Floats:
        """One call for all pairs."""
        request = trajectory_pb2.MeasureClearancesRequest(tolerance=tolerance)
        _add_pairs(request, wellbores, pairs)
        with calling(_TRAJECTORY):
            return np.array(self.trajectory.MeasureClearances(request, timeout=TIMEOUT).distances[:])

    def separations(
        self,
        wellbores: Sequence[Plan | Floats],
        pairs: Sequence[tuple[int, int]],
        rule: SeparationRule,
        tolerance: float,
        stations: bool,
    ) -> list[Floats]:
        """Pairs with their stations go in batches, so that an answer stays small."""
        found, size = [], _PAIRS_WITH_STATIONS if stations else limits.PAIRS
        for at in range(0, len(pairs), size):
            request = trajectory_pb2.MeasureSeparationsRequest(tolerance=tolerance, only_verdict=not stations)
            encode(rule, request.rule)
            _add_pairs(request, wellbores, pairs[at : at + size])
            with calling(_TRAJECTORY):
                for p in self.trajectory.MeasureSeparations(request, timeout=TIMEOUT).pairs:
                    found.append(
                        np.array([p.factor[:], p.md[:], p.depth[:], p.offset_md[:], p.distance[:]]).T
                    )
        return found

    def locate(self, cells: Sequence[Cell]) -> tuple[Floats, Floats]:
        """The cells need not be active."""
        request = gridmap_pb2.LocateCellsRequest(grid_id=self.grid_id, cells=_cells(cells))
        with calling(_GRIDMAP):
            located = self.gridmap.LocateCells(request, timeout=TIMEOUT)
        return _points(located.tops), _points(located.bottoms)

    def columns(self, east: Sequence[float], north: Sequence[float], state_id: str = "") -> list[Column]:
        """One call for all positions."""
        request = gridmap_pb2.ProbeColumnsRequest(
            grid_id=self.grid_id, state_id=state_id, east=east, north=north
        )
        with calling(_GRIDMAP):
            columns = self.gridmap.ProbeColumns(request, timeout=TIMEOUT).columns
        return [decode(Column, column) for column in columns]

    def network(
        self, state_id: str, cells: Sequence[Cell], storage_days: float, old_wells: Sequence[str]
    ) -> FlowNetwork:
        """The matrix comes in pieces, after the cells."""
        request = gridmap_pb2.GetNetworkRequest(
            grid_id=self.grid_id,
            state_id=state_id,
            cells=_cells(cells),
            storage_days=storage_days,
            old_wells=old_wells,
        )
        if self.draw:
            encode(self.draw, request.draw)
        with calling(_GRIDMAP):
            first, *rest = self.gridmap.GetNetwork(request, timeout=4 * TIMEOUT)
        found = first.cells
        matrix = np.frombuffer(b"".join(part.resistance for part in rest), "<f4")
        return FlowNetwork(
            cells=np.array([(c.i, c.j, c.k) for c in found.cells], dtype=np.int64).reshape(-1, 3),
            node=np.array(found.node[:]),
            mobility=np.array(found.mobility[:]),
            wetness=np.array(found.wetness[:]),
            shared_resistance=found.shared_resistance,
            resistance=matrix.reshape(found.nodes, found.nodes),
            old_wells=tuple(map(_mapped, found.old_wells)),
        )


def _add_pairs(
    request: trajectory_pb2.MeasureClearancesRequest | trajectory_pb2.MeasureSeparationsRequest,
    wellbores: Sequence[Plan | Floats],
    pairs: Sequence[tuple[int, int]],
) -> None:
    for first, second in pairs:
        request.first.append(first)
        request.second.append(second)
    for wellbore in wellbores:
        if isinstance(wellbore, Plan):
            request.wellbores.add(plan=wire.plan_to(wellbore))
        else:
            request.wellbores.add(path=wire.path_to(wellbore))


@functools.lru_cache(maxsize=8)
def _built_paths(
    trajectory: TrajectoryServiceStub, plans: tuple[Plan, ...], tolerance: float
) -> Sequence[trajectory_pb2.BuiltPath]:
    """The latest are kept, because the same paths are mapped in one realisation after another."""
    request = trajectory_pb2.BuildPathsRequest(plans=map(wire.plan_to, plans), tolerance=tolerance)
    with calling(_TRAJECTORY):
        return trajectory.BuildPaths(request, timeout=TIMEOUT).paths


@functools.lru_cache(maxsize=256)
def _window(perforation: Perforation) -> well_pb2.Perforation:
    return encode(perforation, well_pb2.Perforation())


def _mapped(message: gridmap_pb2.MappedPath) -> MappedPath:
    return MappedPath(tuple(map(wire.connection_from, message.connections)), message.problem)


def _cells(cells: Sequence[Cell]) -> list[well_pb2.Cell]:
    return [well_pb2.Cell(i=i, j=j, k=k) for i, j, k in cells]


def _points(points: Sequence[well_pb2.Point]) -> Floats:
    return np.array([(point.east, point.north, point.depth) for point in points])
