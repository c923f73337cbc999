"""The gridmap service: `GridQueries` over gRPC."""

from collections.abc import Iterable, Iterator
from functools import partial

import grpc
from google.protobuf.message import Message

from wellfront.base import archive, binary, limits
from wellfront.base.arrays import Floats
from wellfront.base.errors import LimitError
from wellfront.grid.connections import Window
from wellfront.grid.errors import Errors
from wellfront.grid.queries import GridQueries
from wellfront.model.draw import Draw
from wellfront.model.reservoir import FlowNetwork
from wellfront.model.users import Caller
from wellfront.runtime.bus import Bus
from wellfront.runtime.cache import Cache
from wellfront.runtime.calls import callers_headers
from wellfront.runtime.rpc import TIMEOUT, anonymous_channel, calling, chunks
from wellfront.runtime.serving import serve
from wellfront.runtime.settings import Settings
from wellfront.v1 import gridmap_pb2 as pb
from wellfront.v1 import gridmap_pb2_grpc as rpc
from wellfront.v1 import well_pb2
from wellfront.v1.optimizer_pb2 import CheckAccessRequest
from wellfront.v1.optimizer_pb2_grpc import OptimizerServiceStub
from wellfront.wire import wells as wire
from wellfront.wire.convert import decode

_COLUMNS = 100_000  # in one call
_ROOM = 512 << 20  # bytes of grids in memory
_SAMPLES = 10 * limits.STATIONS  # in one call


class Gridmap(rpc.GridmapServiceServicer):
    """Fetches grids and states from the object store, and keeps the latest grids."""

    def __init__(self, bus: Bus) -> None:
        self._bus = bus
        self._grids = Cache(self._load_grid, 4, _ROOM, lambda grid: grid.size)
        self._draws = Cache(self._draw_errors, 4, _ROOM // 2, lambda errors: errors.size)

    def MapPaths(self, request: pb.MapPathsRequest, context: grpc.ServicerContext) -> pb.MapPathsResponse:
        """Each path's connections."""
        grid = self._grids.get(request.grid_id)
        step = request.sample_step if request.HasField("sample_step") else None
        paths = [wire.path_from(well.path) for well in request.wells]
        if step and sum(path[-1, 0] - path[0, 0] for path in paths) / step > _SAMPLES:
            raise LimitError(f"a call may take {_SAMPLES} samples. Split it, or use a longer step.")
        response, errors = pb.MapPathsResponse(), self._errors(request)
        for well, path in zip(request.wells, paths, strict=True):
            window = Window(well.perforate.md, well.perforate.depth, well.perforate.layers)
            mapped = grid.map_path(path, well.diameter, well.skin, window, step, errors)
            response.wells.add(
                connections=map(wire.connection_to, mapped.connections), problem=mapped.problem
            )
        return response

    def LocateCells(
        self, request: pb.LocateCellsRequest, context: grpc.ServicerContext
    ) -> pb.LocateCellsResponse:
        """The centres of the cells' top and bottom faces."""
        tops, bottoms = self._grids.get(request.grid_id).locate(_cells_from(request.cells))
        return pb.LocateCellsResponse(tops=_points_to(tops), bottoms=_points_to(bottoms))

    def ProbeColumns(
        self, request: pb.ProbeColumnsRequest, context: grpc.ServicerContext
    ) -> pb.ProbeColumnsResponse:
        """The active cells beneath map positions."""
        if len(request.east) > _COLUMNS:
            raise LimitError(f"a call may probe {_COLUMNS} columns. Split it.")
        grid = self._grids.get(request.grid_id)
        state = self._state(request.state_id, grid) if request.state_id else None
        response = pb.ProbeColumnsResponse()
        for column in grid.columns(request.east, request.north, state):
            response.columns.add(**vars(column))
        return response

    def GetNetwork(
        self, request: pb.GetNetworkRequest, context: grpc.ServicerContext
    ) -> Iterator[pb.GetNetworkResponse]:
        """The network's cells, and then its resistances in chunks."""
        grid = self._grids.get(request.grid_id)
        state = self._state(request.state_id, grid)
        cells, errors = _cells_from(request.cells), self._errors(request)
        network = grid.network(state, cells, request.storage_days, request.old_wells, errors)
        yield pb.GetNetworkResponse(cells=_network_cells_to(network))
        for chunk in chunks(network.resistance.astype("<f4").tobytes()):
            yield pb.GetNetworkResponse(resistance=chunk)

    def _errors(self, request: pb.MapPathsRequest | pb.GetNetworkRequest) -> Errors | None:
        if not request.HasField("draw"):
            return None
        return self._draws.get((request.grid_id, decode(Draw, request.draw)))

    def _draw_errors(self, key: tuple[str, Draw]) -> Errors:
        grid_id, draw = key
        return Errors(self._grids.get(grid_id).grid, draw)

    def _load_grid(self, grid_id: str) -> GridQueries:
        return GridQueries(self._files(grid_id))

    def _files(self, file_id: str) -> dict[str, bytes]:
        return archive.contents(self._bus.files.get(file_id))

    def _state(self, state_id: str, grid: GridQueries) -> binary.Arrays:
        return grid.state(self._files(state_id).get("UNRST", b""))


def _cells_from(cells: Iterable[well_pb2.Cell]) -> list[tuple[int, int, int]]:
    return [(cell.i, cell.j, cell.k) for cell in cells]


def _points_to(points: Floats) -> list[well_pb2.Point]:
    return [well_pb2.Point(east=east, north=north, depth=depth) for east, north, depth in points.tolist()]


def _network_cells_to(network: FlowNetwork) -> pb.NetworkCells:
    message = pb.NetworkCells(
        node=network.node.tolist(),
        mobility=network.mobility.tolist(),
        wetness=network.wetness.tolist(),
        shared_resistance=network.shared_resistance,
        nodes=len(network.resistance),
    )
    for i, j, k in network.cells.tolist():
        message.cells.add(i=i, j=j, k=k)
    for well in network.old_wells:
        opened = message.old_wells.add()
        for c in well.connections:  # their directions and depths are not known
            opened.connections.add(i=c.i, j=c.j, k=c.k, cf=c.cf, kh=c.kh)
    return message


def _require_access(optimizer: OptimizerServiceStub, caller: Caller, request: Message) -> None:
    """Only the optimizer knows whose a grid is. It is asked at each call, because that can change."""
    if caller.is_admin:
        return
    named = [getattr(request, name, "") for name in ("grid_id", "state_id")]
    question = CheckAccessRequest(file_ids=filter(None, named))
    with calling("the optimizer service"):
        optimizer.CheckAccess(question, metadata=tuple(callers_headers()), timeout=TIMEOUT)


def main(settings: Settings) -> None:
    """Serve until told to stop."""
    bus = Bus(settings)
    bus.start()
    optimizer = OptimizerServiceStub(anonymous_channel(settings.optimizer_address, settings))
    add = partial(rpc.add_GridmapServiceServicer_to_server, Gridmap(bus))
    serve("gridmap", settings, add, bus.usable, guard=partial(_require_access, optimizer))
