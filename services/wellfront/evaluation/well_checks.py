"""What is wrong with a study's wells, and how to mend it."""

import itertools
from collections.abc import Iterator

import numpy as np

from wellfront.base.errors import InputError
from wellfront.evaluation.planner import Planner
from wellfront.model.design import Cause, Fault
from wellfront.model.study import Sector, Study
from wellfront.study.space import Space
from wellfront.wells.geometry import polyline

_TRIES = 300  # paths spread over a well's bounds, to tell a poor baseline from hopeless bounds
_CURES = {
    Cause.CLEARANCE: " Move a wellhead, turn the baseline, or lower clearance.",
    Cause.INCLINATION: " Lower its build or dls, or raise max_inclination.",
}


def overlapping_sectors(study: Study) -> Iterator[str]:
    """A warning for each pair of wells on one pad that may head the same way."""
    for (_, a), (n, b) in itertools.combinations(enumerate(study.wells), 2):
        same_pad = a.pad is not None and a.pad == b.pad
        if same_pad and a.azimuth and b.azimuth and _overlap(a.azimuth, b.azimuth):
            yield (
                f"{study.place(f'wells.{n}.azimuth')}: "
                f"the sectors of {a.name} and {b.name} on pad {a.pad} overlap. "
                "Only the clearance keeps these wells apart."
            )


def _overlap(a: Sector, b: Sector) -> bool:
    ahead, behind = a.offset(b.min), b.offset(a.min)
    return ahead < a.span - 1e-6 or behind < b.span - 1e-6 or abs(ahead) < 1e-6


def impossible_bounds(study: Study) -> Iterator[str]:
    """The shortest and the longest well that the bounds allow must both be wells."""
    for n, (name, space) in enumerate(Space(study).wells.items()):
        for parameters in space.extremes():
            try:
                space.plan(parameters)
            except InputError as error:
                yield f"{study.place(f'wells.{n}')}: at the bounds of {name}, {error}"


def explained(planner: Planner, fault: Fault) -> str:
    """A fault of the baseline, with its place and its cure."""
    name, place = fault.well, _place(planner, fault.well)
    if not fault.misses_reservoir:
        return f"{place}: in the baseline, {fault.reason}{_CURES.get(fault.cause, '')}"
    return out_of_reach(planner, name) or (
        f"{place}: the baseline of {name} misses the reservoir, though its bounds can reach it. "
        "Lengthen or turn it."
    )


def _place(planner: Planner, name: str) -> str:
    return planner.study.place(f"wells.{list(planner.space.wells).index(name)}")


def out_of_reach(planner: Planner, name: str) -> str:
    """Why no path within a well's bounds reaches the reservoir, or ""."""
    space, place = planner.space.wells[name], _place(planner, name)
    # Drawn beyond the bounds and clipped, so that their corners are tried too.
    points = np.random.default_rng(0).uniform(-0.5, 1.5, (_TRIES, len(space.free))).clip(0, 1)
    tries = [(name, space.values(point)) for point in points]
    if any(well.connections for well, _ in planner.trace(tries, tolerance=0.05)):
        return ""
    stations = np.vstack([polyline(planner.plan(each), 0.5) for each in tries])
    _, east, north, depth = stations[stations[:, 3].argmax()]
    return f"{place}: well {name} cannot reach the reservoir: {_obstacle(planner, name, east, north, depth)}"


def _obstacle(planner: Planner, name: str, east: float, north: float, depth: float) -> str:
    """Why the deepest point that a well can reach is in no cell."""
    column = planner.geometry.columns([east], [north])[0]
    if not column.top:
        return (
            f"no active cell lies beneath it, at east {east:.0f}, north {north:.0f}. "
            "Check the wellhead against the grid's map coordinates, in metres."
        )
    if column.top[0] > depth:
        space = planner.space.wells[name]
        keys = [key for key, _ in space.sections(space.baseline) if key not in ("", "build", "drop")]
        cure = " or ".join(f"{key}.max" for key in keys)
        return (
            f"its deepest possible toe is at {depth:.0f} m and the top there is at {column.top[0]:.0f} m. "
            f"Raise {cure}."
        )
    return (
        f"it is open nowhere in permeable rock, which lies at {column.top[0]:.0f} to "
        f"{column.bottom[-1]:.0f} m. Check perforate and the wellhead's depth."
    )
