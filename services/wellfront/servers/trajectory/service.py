"""The trajectory service."""

from functools import partial

import grpc
import numpy as np

from wellfront.base import limits
from wellfront.base.arrays import Floats
from wellfront.base.errors import InputError, LimitError
from wellfront.model.plan import Plan
from wellfront.model.separation import SeparationRule
from wellfront.runtime.serving import serve
from wellfront.runtime.settings import Settings
from wellfront.v1 import trajectory_pb2 as pb
from wellfront.v1 import trajectory_pb2_grpc as rpc
from wellfront.wells import geometry
from wellfront.wells.distance import least_distance
from wellfront.wells.pairs import separations
from wellfront.wells.separation import COURSE
from wellfront.wire import wells as wire
from wellfront.wire.messages import from_message


class Trajectory(rpc.TrajectoryServiceServicer):
    """Paths and distances over gRPC. It needs no grid and keeps nothing."""

    def BuildPaths(
        self, request: pb.BuildPathsRequest, context: grpc.ServicerContext
    ) -> pb.BuildPathsResponse:
        """Each plan as stations: at a fixed step, or as few as the tolerance allows."""
        tolerance = request.tolerance if request.HasField("tolerance") else geometry.TOLERANCE
        stepped = request.HasField("step")
        response, stations = pb.BuildPathsResponse(), 0
        for message in request.plans:
            plan = wire.plan_from(message)
            rows = geometry.survey(plan, request.step) if stepped else geometry.polyline(plan, tolerance)
            stations = _counted(stations, len(rows))
            built = response.paths.add(
                path=wire.path_to(rows),
                length=plan.length,
                max_inclination=plan.max_inclination,
                max_dls=plan.max_dls,
            )
            if stepped:
                built.inclination.extend(rows[:, 4].tolist())
                built.azimuth.extend(rows[:, 5].tolist())
        return response

    def MeasureClearances(
        self, request: pb.MeasureClearancesRequest, context: grpc.ServicerContext
    ) -> pb.MeasureClearancesResponse:
        """The least distance within each pair of wellbores."""
        pairs, tolerance = _pairs(request), _tolerance(request)
        lines, stations = [], 0
        for bore in _wellbores(request):
            lines.append(geometry.polyline(bore, tolerance / 2) if isinstance(bore, Plan) else bore)
            stations = _counted(stations, len(lines[-1]))
        return pb.MeasureClearancesResponse(distances=[least_distance(lines[a], lines[b]) for a, b in pairs])

    def MeasureSeparations(
        self, request: pb.MeasureSeparationsRequest, context: grpc.ServicerContext
    ) -> pb.MeasureSeparationsResponse:
        """The least separation factor within each pair, and that at each station of its reference well."""
        pairs, tolerance, wellbores = _pairs(request), _tolerance(request), _wellbores(request)
        rule = from_message(SeparationRule, request.rule)
        lengths = list(map(_length, wellbores))
        _counted(
            0, sum(geometry.point_count(bore, tolerance / 2) for bore in wellbores if isinstance(bore, Plan))
        )
        if not request.only_verdict:
            _counted(0, int(sum(lengths[first] for first, _ in pairs) / COURSE))
        response = pb.MeasureSeparationsResponse()
        for rows in separations(wellbores, pairs, rule, tolerance, stations=not request.only_verdict):
            factor, md, depth, offset_md, distance = rows.T.tolist()
            response.pairs.add(factor=factor, md=md, depth=depth, offset_md=offset_md, distance=distance)
        return response


_OfPairs = pb.MeasureClearancesRequest | pb.MeasureSeparationsRequest


def _pairs(request: _OfPairs) -> list[tuple[int, int]]:
    if len(request.first) > limits.PAIRS:
        raise LimitError(f"a call may measure {limits.PAIRS} pairs. Split it.")
    highest = max((*request.first, *request.second), default=-1)
    if len(request.first) != len(request.second) or highest >= len(request.wellbores):
        raise InputError("first and second must be equally long, and hold positions in wellbores.")
    return list(zip(request.first, request.second, strict=True))


def _tolerance(request: _OfPairs) -> float:
    return request.tolerance if request.HasField("tolerance") else 2 * geometry.TOLERANCE


def _wellbores(request: _OfPairs) -> list[Plan | Floats]:
    return [
        wire.plan_from(bore.plan) if bore.HasField("plan") else wire.path_from(bore.path)
        for bore in request.wellbores
    ]


def _length(bore: Plan | Floats) -> float:
    """The search for the nearest point takes a path's measured depth to rise at least as fast as it moves."""
    if isinstance(bore, Plan):
        return bore.length
    if (np.diff(bore[:, 0]) < 0.99 * np.linalg.norm(np.diff(bore[:, 1:], axis=0), axis=1) - 0.05).any():
        raise InputError("a path's stations are farther apart than its md says. Mend md, or leave it out.")
    if bore[-1, 0] - bore[0, 0] > limits.WELL_LENGTH:
        raise LimitError(f"a well may be {limits.WELL_LENGTH:g} m long.")
    return float(bore[-1, 0] - bore[0, 0])


def _counted(stations: int, more: int) -> int:
    if stations + more > limits.STATIONS:
        raise LimitError(f"a call may have {limits.STATIONS} stations. Split it, or ask for fewer.")
    return stations + more


def main(settings: Settings) -> None:
    """Serve until told to stop."""
    least_distance(np.eye(4), np.eye(4))  # compiled before the service says that it is ready
    serve("trajectory", settings, partial(rpc.add_TrajectoryServiceServicer_to_server, Trajectory()))
