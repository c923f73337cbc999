"""Plans, paths and connections as messages. A search sends thousands, so each has its own quick function."""

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.base.errors import InputError
from wellfront.model.connection import Connection
from wellfront.model.plan import Plan, Section
from wellfront.v1 import well_pb2
from wellfront.wells.geometry import with_md


def plan_from(message: well_pb2.WellPlan) -> Plan:
    """Raises InputError if the message is no well."""
    head = message.wellhead
    sections = []
    for section in message.sections:
        toolface = section.toolface if section.HasField("toolface") else None
        sections.append(Section(section.length, section.dls, toolface))
    return Plan((head.east, head.north, head.depth), message.azimuth, tuple(sections))


def plan_to(plan: Plan) -> well_pb2.WellPlan:
    """A plan as a message."""
    east, north, depth = plan.wellhead
    message = well_pb2.WellPlan(
        wellhead=well_pb2.Point(east=east, north=north, depth=depth), azimuth=plan.azimuth
    )
    for section in plan.sections:
        message.sections.add(length=section.length, dls=section.dls, toolface=section.toolface)
    return message


def path_from(message: well_pb2.Path) -> Floats:
    """Rows of md, east, north and depth."""
    count = len(message.east)
    if (
        count < 2
        or len(message.north) != count
        or len(message.depth) != count
        or len(message.md) not in (0, count)
    ):
        raise InputError("a path needs two or more stations, with one value for each in every column.")
    points = np.array([message.east[:], message.north[:], message.depth[:]]).T
    path = np.column_stack([message.md[:], points]) if message.md else with_md(points)
    if not (np.abs(path) < 1e9).all() or (path[1:, 0] < path[:-1, 0]).any():
        raise InputError("a path needs finite numbers, and a measured depth that does not fall.")
    return np.ascontiguousarray(path)


def path_to(path: Floats) -> well_pb2.Path:
    """Rows of md, east, north and depth as a message."""
    md, east, north, depth = path[:, :4].T.tolist()
    return well_pb2.Path(md=md, east=east, north=north, depth=depth)


def connection_to(c: Connection) -> well_pb2.Connection:
    """A connection as a message."""
    return well_pb2.Connection(
        i=c.i,
        j=c.j,
        k=c.k,
        cf=c.cf,
        kh=c.kh,
        direction=c.direction,
        md_in=c.md_in,
        md_out=c.md_out,
        length=c.length,
    )


def connection_from(m: well_pb2.Connection) -> Connection:
    """A connection from its message, unchecked."""
    return Connection(m.i, m.j, m.k, m.cf, m.kh, m.direction, m.md_in, m.md_out, m.length)
