"""Planned wells in closed form. Axes are east, north and depth; angles are degrees."""

import math

import numpy as np

from wellfront.base import limits
from wellfront.base.arrays import Floats
from wellfront.base.errors import InputError, LimitError
from wellfront.model.plan import Plan, Section

__all__ = ["TOLERANCE", "Plan", "Section", "point_count", "polyline", "stations", "survey", "with_md"]

TOLERANCE = 0.001  # m, between an arc and the lines that stand for it


def stations(plan: Plan, md: Floats) -> Floats:
    """Rows of md, east, north, depth, inclination and azimuth at the given measured depths."""
    table = np.array([(arc.md, arc.curvature, *arc.start, *arc.tangent, *arc.towards) for arc in plan.arcs])
    own = table[np.maximum(np.searchsorted(table[:, 0], md, side="right") - 1, 0)].T
    start, tangent, towards = own[2:5], own[5:8], own[8:11]
    run = md - own[0]
    halves = own[1] * run / 2
    chords = run * np.sinc(halves / np.pi)  # 2R·sin(θ/2), and exact for a straight section too
    forward, right, down = start + chords * (np.cos(halves) * tangent + np.sin(halves) * towards)
    heading = np.cos(2 * halves) * tangent + np.sin(2 * halves) * towards
    level = np.hypot(heading[0], heading[1])
    bearing = math.radians(plan.azimuth)
    rows = np.empty((len(md), 6))
    rows[:, 0] = md
    rows[:, 1] = plan.wellhead[0] + forward * math.sin(bearing) + right * math.cos(bearing)
    rows[:, 2] = plan.wellhead[1] + forward * math.cos(bearing) - right * math.sin(bearing)
    rows[:, 3] = plan.wellhead[2] + down
    rows[:, 4] = np.degrees(np.arctan2(level, heading[2]))
    turned = np.degrees(np.arctan2(heading[1], heading[0])) * (level > 1e-11)
    rows[:, 5] = (plan.azimuth + turned.round(10)) % 360
    return rows


def polyline(plan: Plan, tolerance: float = TOLERANCE) -> Floats:
    """Rows of md, east, north and depth, whose joining lines stay within `tolerance` of the well."""
    md = [0.0]
    for section in plan.sections:
        start, count = md[-1], _pieces(section, tolerance)
        md += [start + section.length * n / count for n in range(1, count + 1)]
    return np.ascontiguousarray(stations(plan, np.array(md))[:, :4])


def point_count(plan: Plan, tolerance: float) -> int:
    """How many rows its `polyline` has."""
    return 1 + sum(_pieces(section, tolerance) for section in plan.sections)


def _pieces(section: Section, tolerance: float) -> int:
    if not tolerance >= 1e-5:
        raise InputError(f"the tolerance is {tolerance:g} m. Give 0.00001 m or more.")
    if section.length == 0:
        return 0
    curvature = abs(math.radians(section.dls)) / 30
    return max(1, math.ceil(section.length * math.sqrt(curvature / (8 * tolerance))))


def survey(plan: Plan, step: float) -> Floats:
    """Stations every `step` metres and at the end of each section."""
    if not 0 < step < math.inf:
        raise InputError(f"the step is {step:g} m. Give more than 0.")
    if plan.length / step > limits.STATIONS:
        raise LimitError(f"a step of {step:g} m gives over {limits.STATIONS} stations. Use a longer one.")
    ends = np.cumsum([section.length for section in plan.sections])
    return stations(plan, np.unique(np.round(np.concatenate([np.arange(0, plan.length, step), ends]), 9)))


def with_md(points: Floats) -> Floats:
    """Put the distance along a line of points in front of them."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    return np.column_stack([np.concatenate([[0.0], np.cumsum(steps)]), points])
