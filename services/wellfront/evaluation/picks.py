"""Ranks a study's designs: the front, its hypervolume, and the designs to recommend."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from wellfront.evaluation.cautions import may_be_picked
from wellfront.evaluation.front import Point, hypervolume, pareto
from wellfront.model.design import BASELINE, Cause, Evaluation, Status
from wellfront.model.goals import Goals

_NO_GOALS = Goals()


class Standing(NamedTuple):
    """What ranking needs of a feasible design."""

    point: Point
    may_be_picked: bool  # but for being an estimate
    estimated: bool = False  # it has not run on every realisation
    may_lose: bool = False  # the realisations cannot rule out that it loses against the baseline
    wells: int = 0


@dataclass(frozen=True)
class Ranking:
    """Designs are named by their ids. All is empty until the baseline is known to pass verification."""

    front: tuple[str, ...] = ()  # cheapest first
    hypervolume: float = 0.0
    picks: dict[str, str | None] = field(default_factory=dict)  # "best", "shortest", "knee", "npv", "target"
    missing: dict[str, str] = field(default_factory=dict)  # why a pick is None
    by_well_count: dict[int, str] = field(default_factory=dict)  # with optional wells: the most capacity

    @property
    def picked(self) -> list[str]:
        """Each picked design once."""
        return list(dict.fromkeys(filter(None, self.picks.values())))

    @property
    def recommended(self) -> list[str]:
        """The picks, and then the best for each number of wells. Some of the latter may be estimates."""
        return list(dict.fromkeys([*self.picked, *self.by_well_count.values()]))


def standing_of(design: Evaluation) -> Standing | None:
    """None unless the design is feasible, or is the baseline and lacks only deliverability."""
    is_reference = design.id == BASELINE and design.cause == Cause.DELIVERABILITY
    if not (design.status == Status.FEASIBLE or is_reference) or design.objectives.benefit is None:
        return None
    at_least = design.spread.at_least if design.spread else None
    point = Point(design.objectives.cost, design.objectives.benefit)
    # An estimate counts as feasible until too many runs have failed, which one run can never show.
    is_doubtful = design.estimated and any(run.status == Status.REJECTED for run in design.runs)
    is_sound = may_be_picked(design) and not is_doubtful
    return Standing(point, is_sound, design.estimated, (at_least or 0.0) < -1e-9, design.well_count)


def standings_of(designs: Sequence[Evaluation]) -> dict[str, Standing]:
    """Those of the feasible designs, by id."""
    standings = {}
    for design in designs:
        if standing := standing_of(design):
            standings[design.id] = standing
    return standings


def net_present_value(point: Point, capacity_value: float) -> float:
    """What the whole capacity earns over its lifetime, less what the new wells cost."""
    return capacity_value * point.benefit - point.cost


def rank(standings: Mapping[str, Standing], goals: Goals = _NO_GOALS) -> Ranking:
    """Of equal designs, the earliest counts. A marked baseline is still what the others compare with.

    An estimate may stand on the front, but it is never picked and adds no hypervolume.
    """
    unmarked = {name: standing.point for name, standing in standings.items() if standing.may_be_picked}
    if BASELINE not in standings:
        return Ranking(tuple(_front(unmarked)))
    points = {name: point for name, point in unmarked.items() if not standings[name].estimated}
    safe = {name: point for name, point in points.items() if not standings[name].may_lose}
    baseline, front = standings[BASELINE].point, _front(points)
    no_costlier = [name for name in front if points[name].cost <= baseline.cost + 1e-6]
    no_loss = [name for name in _front(safe) if points[name].benefit >= baseline.benefit]
    picks = {
        "best": no_costlier[-1] if no_costlier else None,
        "shortest": no_loss[0] if no_loss else None,
        "knee": _knee(front, points),
    }
    if value := goals.capacity_value:
        picks["npv"] = max(front, key=lambda name: net_present_value(points[name], value), default=None)
    if target := goals.target_capacity:
        picks["target"] = next((name for name in front if points[name].benefit >= target), None)
    most = points[front[-1]].benefit if front else None
    missing = {pick: _why_missing(pick, goals, most) for pick, name in picks.items() if name is None}
    shown = dict.fromkeys([*_front(unmarked), *front, *no_loss[:1]])
    in_order = sorted(shown, key=lambda name: unmarked[name].cost)
    by_count = _by_well_count(standings) if goals.optional_wells else {}
    return Ranking(tuple(in_order), hypervolume(list(points.values()), baseline), picks, missing, by_count)


def _why_missing(pick: str, goals: Goals, most_capacity: float | None) -> str:
    if pick == "target" and goals.target_capacity and most_capacity:
        return (
            f"none reaches {goals.target_capacity / 1e6:.4g} million m³, and the most is "
            f"{most_capacity / 1e6:.4g}. Lower target_capacity, widen the bounds, or add candidate wells."
        )
    among = {
        "best": f" that is no {'costlier' if goals.priced else 'longer'} than the baseline",
        "shortest": " with no loss of capacity",
    }.get(pick, "")
    if goals.min_rate:
        return f"every design{among} is marked or falls short of min_deliverability, the baseline included."
    return f"every feasible design{among} is marked, the baseline included."


def _by_well_count(standings: Mapping[str, Standing]) -> dict[int, str]:
    def worst_last(name: str) -> tuple[float, float]:
        return -standings[name].point.benefit, standings[name].point.cost

    best: dict[int, str] = {}
    for name in sorted(standings, key=worst_last):
        if standings[name].may_be_picked:
            best.setdefault(standings[name].wells, name)
    return dict(sorted(best.items()))


def _front(points: Mapping[str, Point]) -> list[str]:
    names = list(points)
    return [names[n] for n in pareto(list(points.values()))]


def _knee(front: Sequence[str], points: Mapping[str, Point]) -> str | None:
    """The design that stands highest above the line between the front's ends."""
    if not front:
        return None
    first, last = points[front[0]], points[front[-1]]
    slope = (last.benefit - first.benefit) / (last.cost - first.cost or math.inf)
    inner = front[1:-1] or front[:1]
    return max(inner, key=lambda name: points[name].benefit - slope * points[name].cost)


def hypervolume_curve(designs: Sequence[Evaluation]) -> list[float]:
    """The hypervolume after each simulation, from the baseline on. A reused result adds no step."""
    baseline = standing_of(designs[0])
    if baseline is None:
        return []
    front: list[Point] = []
    volumes: list[float] = []
    for design in designs:
        standing = standing_of(design)
        if standing and standing.may_be_picked and not standing.estimated:
            points = [*front, standing.point]
            front = [points[n] for n in pareto(points)]
        volumes += (volumes[-1:] or [0.0]) * design.spent
        volumes[-1] = hypervolume(front, baseline.point)
    return volumes
