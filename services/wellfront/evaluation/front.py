"""The Pareto front of benefit against cost, and how good it is."""

from collections.abc import Sequence
from typing import NamedTuple

import moocore
import numpy as np


class Point(NamedTuple):
    """A simulated design's objectives."""

    cost: float
    benefit: float


CORNER = Point(10.0, -5.0)  # hypervolume counts from here, in percent against the baseline


def percent(value: float, baseline: float) -> float:
    """How far a value is above the baseline's."""
    return 100 * (value / baseline - 1)


def pareto(points: Sequence[Point]) -> list[int]:
    """Positions of the points that no other beats, cheapest first. Of equal points, the earliest."""
    if not points:
        return []
    table = np.array(points, dtype=float)
    table[:, 0] = table[:, 0].round(6)
    distinct, earliest = np.unique(table, axis=0, return_index=True)
    unbeaten = moocore.is_nondominated(distinct, maximise=[False, True])
    return [int(position) for position in earliest[unbeaten]]


def hypervolume(points: Sequence[Point], baseline: Point, corner: Point = CORNER) -> float:
    """The area between the front and the corner, with both objectives in percent against the baseline's."""
    if not points:
        return 0.0
    relative = 100 * (np.array(points, dtype=float) / baseline - 1)
    return float(moocore.hypervolume(relative, ref=list(corner), maximise=[False, True]))
