"""The ISCWSA MWD error model: how far a surveyed well may lie from where its survey puts it.

The magnitudes and weighting functions are ISCWSA's for revisions 4 and 5.1, on a fixed rig.
"""

import math
from typing import NamedTuple

import numpy as np

from wellfront.base.arrays import Floats, compiled
from wellfront.model.separation import SeparationRule

_GRAVITY = 9.80665  # m/s²
_DEGREE = math.pi / 180
_TORTUOSITY = _DEGREE / 30.48  # radians a metre, that a well is taken to wind between stations
_ROOT_HALF = math.sqrt(0.5)
_TERMS = 23
_RANDOM = 4  # the first terms, which are independent at each station. The others are alike along a well.


class Site(NamedTuple):
    """What the errors depend on, apart from the path."""

    horizontal_field: float  # nT
    tan_dip: float
    declination: float  # radians
    is_revision_5: bool


def site_of(rule: SeparationRule) -> Site:
    """From the study's keys."""
    dip = math.radians(rule.dip)
    return Site(
        rule.field * math.cos(dip), math.tan(dip), math.radians(rule.declination), rule.revision != "4"
    )


@compiled
def _weights(
    md: float, tvd: float, course: float, tilt: float, bearing: float, site: Site, out: Floats
) -> None:
    """Fill a row for each term: its error in depth, in inclination, and in azimuth times sin(inclination).

    Terms that share a weighting function and a mode are combined, as the root of their squares.
    """
    field, tan_dip, declination, is_revision_5 = site
    si, ci = math.sin(tilt), math.cos(tilt)
    sm, cm = math.sin(bearing - declination), math.cos(bearing - declination)
    bias, scale, magnetic_bias, magnetic_scale = 0.004 / _GRAVITY, 0.0005, 70 / field, 0.0016
    out[:] = 0.0
    out[0, 0] = 0.35  # DRFR
    out[1, 2] = si * _DEGREE * math.hypot(0.1, 3000 / field)  # DECR, DBHR
    out[4, 0] = 0.00056 * md  # DSFS
    out[5, 0] = 2.5e-7 * md * tvd  # DSTG
    out[6, 1], out[6, 2] = -bias * ci, bias * tan_dip * si * ci * sm  # ABXY-TI1S
    out[7, 2] = bias * (ci - tan_dip * si * cm)  # ABXY-TI2S
    out[8, 1], out[8, 2] = -bias * si, bias * tan_dip * si * si * sm  # ABZ
    tilting = scale * math.sqrt(1 / 2 + 1 / 4 + 1) * si * ci  # ASXY-TI1S, ASXY-TI2S, ASZ
    out[9, 1], out[9, 2] = tilting, -tilting * tan_dip * si * sm
    out[10, 2] = si * scale * (tan_dip * si * cm - ci) / 2  # ASXY-TI3S
    out[11, 2] = si * magnetic_bias * ci * sm  # MBXY-TI1S
    out[12, 2] = si * magnetic_bias * cm  # MBXY-TI2S
    out[13, 2] = si * math.hypot(70, 220) / field * si * sm  # MBZ, AMIL
    along_field = si * sm * (tan_dip * ci + si * cm)
    out[14, 2] = si * magnetic_scale * math.hypot(_ROOT_HALF, 1) * along_field  # MSXY-TI1S, MSZ
    out[15, 2] = si * magnetic_scale * sm * (tan_dip * si * ci - ci * ci * cm - cm) / 2  # MSXY-TI2S
    out[16, 2] = si * magnetic_scale * (ci * (cm * cm - sm * sm) - tan_dip * si * cm) / 2  # MSXY-TI3S
    out[17, 1] = 0.1 * _DEGREE * si  # XYM1
    out[18, 2] = 0.1 * _DEGREE * si  # XYM2
    if is_revision_5:
        declination_error = math.sqrt(0.16**2 + 0.24**2 + 0.21**2 + 0.05**2)  # DEC-U, -OS, -OH, -OI
        field_error = math.sqrt(2350**2 + 3359**2 + 2840**2 + 356**2)  # DBH-U, -OS, -OH, -OI
        out[20, 1] = 0.2 * _DEGREE * si**0.25  # SAGE
        row, misalignment = 2, 0.3 * math.sqrt(max(1.0, 10 / course))  # XYM3E, XYM4E
    else:
        declination_error, field_error = 0.36, 5000.0  # DECG, DBHG
        out[20, 1] = 0.2 * _DEGREE * si  # SAG
        row, misalignment = 21, 0.1  # XYM3, XYM4
    out[19, 2] = si * _DEGREE * math.hypot(declination_error, field_error / field)
    north, east = abs(ci) * math.cos(bearing), abs(ci) * math.sin(bearing)
    out[row, 1], out[row, 2] = misalignment * _DEGREE * north, -misalignment * _DEGREE * east
    out[row + 1, 1], out[row + 1, 2] = misalignment * _DEGREE * east, misalignment * _DEGREE * north


@compiled
def _axes(tilt: float, bearing: float, out: Floats) -> None:
    """Fill rows of east, north and depth: along the hole, to its high side, and to its right."""
    si, ci, sa, ca = math.sin(tilt), math.cos(tilt), math.sin(bearing), math.cos(bearing)
    out[0, 0], out[0, 1], out[0, 2] = si * sa, si * ca, ci
    out[1, 0], out[1, 1], out[1, 2] = ci * sa, ci * ca, -si
    out[2, 0], out[2, 1], out[2, 2] = ca, -sa, 0.0


@compiled
def _add_square(covariance: Floats, error: Floats, weight: float) -> None:
    for a in range(3):
        for b in range(3):
            covariance[a, b] += weight * error[a] * error[b]


@compiled
def covariances(stations: Floats, site: Site) -> Floats:
    """A 3 × 3 matrix for each station, in m² of east, north and depth. The first station is exact.

    `stations` has rows of md, east, north, depth, inclination and azimuth, with md rising.
    """
    count, is_revision_5 = len(stations), site[3]
    md, tilts, bearings = stations[:, 0], stations[:, 4] * _DEGREE, stations[:, 5] * _DEGREE
    axes = np.empty((count, 3, 3))
    for k in range(count):
        _axes(tilts[k], bearings[k], axes[k])
    found, weights, error = np.zeros((count, 3, 3)), np.empty((_TERMS, 3)), np.empty(3)
    independent, carried = np.zeros((3, 3)), np.zeros((_TERMS, 3))  # of the stations above
    for k in range(1, count):
        course, below = md[k] - md[k - 1], min(k + 1, count - 1)
        # A station's angles stand for half of the course on either side. In revision 5 the first has all.
        above = course if is_revision_5 and k == 1 else course / 2
        tvd = md[0] + stations[k, 3] - stations[0, 3]
        _weights(md[k], tvd, course, tilts[k], bearings[k], site, weights)
        if is_revision_5:  # XCLH and XCLA: what long courses hide
            built = max(abs(tilts[k] - tilts[k - 1]), _TORTUOSITY * course)
            turned = max(
                abs(math.sin(tilts[k]) * math.sin(bearings[k] - bearings[k - 1])), _TORTUOSITY * course
            )
            _add_square(independent, axes[k, 1], (0.167 * course * built) ** 2)
            _add_square(independent, axes[k, 2], (0.167 * course * turned) ** 2)
        found[k] = independent
        for term in range(_TERMS):
            depth, high, right = weights[term]
            for axis in range(3):
                sideways = high * axes[k, 1, axis] + right * axes[k, 2, axis]
                own = depth * (axes[k - 1, 0, axis] + axes[k, 0, axis]) / 2 + above * sideways
                later = (md[below] - md[k]) / 2 * sideways - depth * (
                    axes[k, 0, axis] + axes[below, 0, axis]
                ) / 2
                error[axis] = carried[term, axis] + own
                carried[term, axis] = error[axis] + later
            _add_square(found[k], error, 1.0)
            if term < _RANDOM:
                _add_square(independent, carried[term], 1.0)
                carried[term] = 0.0
    return found
