"""What a design of known cost and uncertain benefit would add to the front."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from wellfront.base.arrays import Floats
from wellfront.evaluation.front import CORNER, Point, pareto
from wellfront.search.guided.evidence import Evidence
from wellfront.search.guided.pool import Pool, Rows

_ONE_WELL_LESS = 1.2  # what it may lose and still count, as a multiple of that well's share of the benefit
_SEEKING = 3  # while no design is feasible, one proposal in so many ignores the front


class Improvement:
    """The expected rise in hypervolume. Costs are a pool's `extra_cost`, and gains are in percent.

    With optional wells a second front counts too, of gain against the number of wells, so that each number
    gets its best design even where another is better value.
    """

    def __init__(self, pool: Pool, evidence: Evidence, expected: Sequence[tuple[Rows, float]]) -> None:
        """The `expected` designs have no result, and count as if they had come out with these gains."""
        space, share = pool.problem.space, pool.problem.metres_share
        front = [Point(point.cost / share, point.benefit) for point in evidence.front]
        of_counts = list(evidence.front_of_counts)
        self._most_wells = len(space.wells) if space.optional else 0
        self._well = 100 / share / len(space.baseline)  # an average one's cost
        moved = self._corner_for(front, of_counts, len(space.wells) - len(space.baseline))
        self._corner = Point(moved.cost + CORNER.cost / share, moved.benefit + CORNER.benefit)
        if any(evidence.standing.tolerated) and evidence.count % _SEEKING == 0:
            front, of_counts = [], []  # no design is feasible yet, so this proposal seeks one, however modest
        for rows, gain in expected:
            front.append(Point(pool.extra_cost(rows), gain))
            of_counts.append(Point(len(pool.drilled(rows)), gain))
        self._steps, self._count_steps = _staircase(front), _staircase(of_counts)

    def _corner_for(self, front: Sequence[Point], of_counts: Sequence[Point], candidates: int) -> Point:
        """How far to move the usual corner: to a front far from the baseline, and to other counts."""
        if not front:
            return Point(self._well * candidates + 100.0, -100.0)
        if not self._most_wells:
            return Point(max(front[0].cost, 0.0), min(front[-1].benefit, 0.0))
        fewest, gain = of_counts[0]
        with_one_less = gain - _ONE_WELL_LESS * (100 + gain) / fewest
        return Point(max(front[0].cost, 1.2 * self._well * candidates), min(with_one_less, 0.0))

    def of(self, extra_cost: Floats, wells: Floats, mean: Floats, deviation: Floats) -> Floats:
        """For each design."""
        worth = expected_gain(extra_cost, mean, deviation, self._steps, self._corner)
        if self._most_wells:
            corner = Point(self._most_wells + 1, self._corner.benefit)
            worth += self._well * expected_gain(wells, mean, deviation, self._count_steps, corner)
        return worth


def _staircase(points: Sequence[Point]) -> Floats:
    return np.array(points).reshape(-1, 2)[pareto(points)]


def expected_gain(
    extra_cost: Floats, mean: Floats, deviation: Floats, front: Floats, corner: Point = CORNER
) -> Floats:
    """The expected rise in hypervolume from designs of known cost and Gaussian benefit.

    `front` has rows of cost and benefit, cheapest first.
    """
    front = front[(front[:, 0] < corner.cost) & (front[:, 1] > corner.benefit)]
    # The front is a staircase. On each step, a design adds the width that it covers times its excess height.
    edges = np.concatenate([[-np.inf], front[:, 0], [corner.cost]])
    heights = np.append(corner.benefit, front[:, 1])
    widths = np.maximum(edges[1:] - np.maximum(edges[:-1], extra_cost[:, None]), 0)
    z = (mean[:, None] - heights) / deviation[:, None]
    density = np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
    excess = np.maximum(z * ndtr(z) + density, 0) * deviation[:, None]
    return np.asarray((widths * excess).sum(axis=1))
