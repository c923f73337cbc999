"""The ISCWSA separation factor (SPE-187073), along one well against another.

    factor = (distance - radii - surface margin) / (k × √(both wells' variance that way + that ahead))

The distance is from a point of the reference well to the nearest point of the offset well.
"""

import math
from dataclasses import dataclass

import numpy as np

from wellfront.base.arrays import Floats, compiled
from wellfront.model.plan import Plan
from wellfront.wells import geometry
from wellfront.wells.error_model import Site, covariances

COURSE = 30.0  # m between the survey stations that are assumed
# ISCWSA's own values. The radii are those of a 36 inch and a 24 inch hole.
_RADII, _SURFACE_MARGIN, _AHEAD_OF_BIT, _K = 0.4572 + 0.3048, 0.3, 0.5, 3.5
_ALLOWANCE = _RADII + _SURFACE_MARGIN
_STEP = 10.0  # m between the points tried, before each dip is looked into
_ZOOMS, _ZOOM_POINTS = 5, 8

# Columns of the rows that this module gives.
FACTOR, MD, DEPTH, OFFSET_MD, DISTANCE = range(5)


@dataclass(frozen=True, eq=False)
class Wellbore:
    """A path with the uncertainty of its position."""

    path: Floats  # rows of md, east, north and depth, joined by straight lines
    station_md: Floats
    covariances: Floats  # at the stations; between them it is interpolated

    @classmethod
    def surveyed(cls, path: Floats, stations: Floats, site: Site) -> "Wellbore":
        """`stations` have inclination and azimuth too."""
        return cls(path, np.ascontiguousarray(stations[:, 0]), covariances(stations, site))

    @classmethod
    def planned(cls, plan: Plan, tolerance: float, site: Site) -> "Wellbore":
        """As if surveyed by MWD at every course."""
        stations = geometry.stations(plan, _station_md(0.0, plan.length, site))
        return cls.surveyed(geometry.polyline(plan, tolerance), stations, site)

    @classmethod
    def drilled(cls, path: Floats, site: Site) -> "Wellbore":
        """The same for a well of which only the path is known."""
        md = _station_md(path[0, 0], path[-1, 0], site)

        def at(depths: Floats) -> Floats:
            return np.column_stack([np.interp(depths, path[:, 0], path[:, axis]) for axis in (1, 2, 3)])

        east, north, down = (at(md + 1) - at(md - 1)).T
        inclination, azimuth = np.degrees([np.arctan2(np.hypot(east, north), down), np.arctan2(east, north)])
        kick_off = int(np.argmax(inclination > 0.01))
        azimuth[:kick_off] = azimuth[kick_off]  # as in a plan: the sensors' errors depend on it even there
        return cls.surveyed(path, np.column_stack([md, at(md), inclination, azimuth]), site)


def _station_md(start: float, end: float, site: Site) -> Floats:
    """Revision 4 gives the first course only half its error, so as in ISCWSA's examples that is 1 m long."""
    first = [start] if site.is_revision_5 or end < start + 2 else [start, start + 1]
    return np.concatenate([first, np.arange(start + COURSE, end - 1, COURSE), [max(end, start + 1e-3)]])


def factors(reference: Wellbore, offset: Wellbore, md: Floats) -> Floats:
    """A row for each measured depth of the reference."""
    return _factors(_arrays(reference), _arrays(offset), md)


def least_factor(
    reference: Wellbore, offset: Wellbore, from_md: float = 0.0, enough: float = math.inf
) -> Floats:
    """The row with the least factor, between the stations too. Above `enough`, it may not be the least."""
    return _least(_arrays(reference), _arrays(offset), float(from_md), float(enough))


_Arrays = tuple[Floats, Floats, Floats]


def _arrays(wellbore: Wellbore) -> _Arrays:
    return wellbore.path, wellbore.station_md, wellbore.covariances


@compiled
def _between(md: Floats, at: float) -> tuple[int, float]:
    """The interval that holds a measured depth, and how far along it that lies."""
    n = min(max(int(np.searchsorted(md, at)) - 1, 0), len(md) - 2)
    width = md[n + 1] - md[n]
    return n, min(max((at - md[n]) / width, 0.0), 1.0) if width > 0 else 0.0


@compiled
def _point(path: Floats, n: int, share: float) -> tuple[float, float, float]:
    east = path[n, 1] + share * (path[n + 1, 1] - path[n, 1])
    north = path[n, 2] + share * (path[n + 1, 2] - path[n, 2])
    return east, north, path[n, 3] + share * (path[n + 1, 3] - path[n, 3])


@compiled
def _on_segment(path: Floats, n: int, point: tuple[float, float, float]) -> tuple[float, float]:
    """The distance to one segment, and how far along it the nearest point lies."""
    along = square = 0.0
    for axis in range(3):
        step = path[n + 1, axis + 1] - path[n, axis + 1]
        along += step * (point[axis] - path[n, axis + 1])
        square += step * step
    share = min(max(along / square, 0.0), 1.0) if square > 0 else 0.0
    east, north, depth = _point(path, n, share)
    return math.sqrt((east - point[0]) ** 2 + (north - point[1]) ** 2 + (depth - point[2]) ** 2), share


@compiled
def _nearest(path: Floats, point: tuple[float, float, float], guess: int) -> tuple[float, int, float]:
    """The distance to a path, its nearest segment, and how far along that."""
    best, (least, best_share) = guess, _on_segment(path, guess, point)
    n = 0
    while n < len(path) - 1:
        distance, share = _on_segment(path, n, point)
        if distance < least:
            least, best, best_share = distance, n, share
        too_far_until = path[n + 1, 0] + distance - least  # a path nears by at most a metre each metre
        n += 1
        while n < len(path) - 1 and path[n + 1, 0] < too_far_until:
            n += 1
    return least, best, best_share


@compiled
def _variance(well: _Arrays, md: float, direction: tuple[float, float, float]) -> float:
    _, station_md, matrices = well
    n, share = _between(station_md, md)
    total = 0.0
    for a in range(3):
        for b in range(3):
            total += (
                direction[a]
                * direction[b]
                * ((1 - share) * matrices[n, a, b] + share * matrices[n + 1, a, b])
            )
    return total


@compiled
def _measure(reference: _Arrays, offset: _Arrays, md: float, guess: int, row: Floats) -> int:
    """Fill one row. Gives the offset's nearest segment, as the guess for the next."""
    path, other = reference[0], offset[0]
    point = _point(path, *_between(path[:, 0], md))
    distance, n, share = _nearest(other, point, guess)
    other_md = other[n, 0] + share * (other[n + 1, 0] - other[n, 0])
    east, north, depth = _point(other, n, share)
    scale = 1 / distance if distance > 0 else 0.0
    direction = ((east - point[0]) * scale, (north - point[1]) * scale, (depth - point[2]) * scale)
    variance = _variance(reference, md, direction) + _variance(offset, other_md, direction)
    row[FACTOR] = (distance - _ALLOWANCE) / (_K * math.sqrt(variance + _AHEAD_OF_BIT**2))
    row[MD], row[DEPTH], row[OFFSET_MD], row[DISTANCE] = md, point[2], other_md, distance
    return n


@compiled
def _factors(reference: _Arrays, offset: _Arrays, md: Floats) -> Floats:
    rows, guess = np.empty((len(md), 5)), 0
    for n in range(len(md)):
        guess = _measure(reference, offset, md[n], guess, rows[n])
    return rows


@compiled
def _greatest_variance(matrices: Floats) -> float:
    """In any direction, at any station: no more than the trace."""
    return float((matrices[:, 0, 0] + matrices[:, 1, 1] + matrices[:, 2, 2]).max())


@compiled
def _least(reference: _Arrays, offset: _Arrays, from_md: float, enough: float) -> Floats:
    end = reference[0][-1, 0]
    start = min(max(from_md, reference[0][0, 0]), end)
    count = math.ceil((end - start) / _STEP) + 1
    step = (end - start) / max(count - 1, 1)
    widest = _K * math.sqrt(
        _greatest_variance(reference[2]) + _greatest_variance(offset[2]) + _AHEAD_OF_BIT**2
    )
    rows, best = np.full((count + 1, 5), np.inf), np.full(5, np.inf)  # the last row is beyond both ends
    n = guess = 0
    while n < count:
        guess = _measure(reference, offset, start + n * step, guess, rows[n])
        if rows[n, FACTOR] < best[FACTOR]:
            best[:] = rows[n]
        # So far on, the wells are still too far apart for any lower factor.
        safe = rows[n, DISTANCE] - _ALLOWANCE - max(min(best[FACTOR], enough), 0.0) * widest
        n += max(int(safe / _STEP), 1)
    for n in range(count):
        factor, distance = rows[n, FACTOR], rows[n, DISTANCE]
        is_dip = factor <= rows[n - 1, FACTOR] and factor <= rows[n + 1, FACTOR]
        may_be_least = distance - _STEP - _ALLOWANCE < max(min(best[FACTOR], enough), 0.0) * widest
        if is_dip and may_be_least:
            dip = _zoomed(reference, offset, rows[n], step, start, end)
            if dip[FACTOR] < best[FACTOR]:
                best = dip
    return best


@compiled
def _zoomed(
    reference: _Arrays, offset: _Arrays, near: Floats, reach: float, start: float, end: float
) -> Floats:
    """The least within `reach` of a row, by ever finer scans."""
    best, row = near.copy(), np.empty(5)
    guess, _ = _between(offset[0][:, 0], near[OFFSET_MD])
    for _ in range(_ZOOMS):
        centre = best[MD]
        for n in range(_ZOOM_POINTS + 1):
            md = min(max(centre + reach * (2 * n / _ZOOM_POINTS - 1), start), end)
            guess = _measure(reference, offset, md, guess, row)
            if row[FACTOR] < best[FACTOR]:
                best[:] = row
        reach *= 2 / _ZOOM_POINTS
    return best
