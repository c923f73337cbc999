"""J wells from a slot to the targets, and the bounds around one of them."""

import math
from collections.abc import Iterator

import numpy as np

from wellfront.base import limits
from wellfront.base.arrays import Floats
from wellfront.drafting.pads import Slot, bearings_of, heading
from wellfront.drafting.targets import Targets
from wellfront.model.study import Range, Sector
from wellfront.study.well_space import Values

# Degrees per 30 m, and the greatest inclination. The gentlest that reaches a toe is taken.
_BUILDS = ((3.0, 60.0), (4.5, 60.0), (4.5, 75.0), (6.0, 75.0), (6.0, 84.0))
_IN_THE_BUILD = 0.6  # of the reach, at most
_LEAST_KICK_OFF = 0.2  # of the depth
_USUAL_REACH = 0.5  # of the depth, at most
_STEEPEST = 89.0  # degrees, at the bounds
_COLUMNS = 24  # tried as toes for one well


def j_well(reach: float, depth: float, azimuth: float) -> Values | None:
    """A well whose toe is that far from its wellhead, sideways and down, in m; or None if none gets there."""
    for dls, steepest in _BUILDS:
        radius = 30 / math.radians(dls)
        angle = min(math.radians(steepest), math.acos(max(1 - _IN_THE_BUILD * reach / radius, 0)))
        build = max(math.floor(radius * angle), 1)
        angle = build / radius
        hold = max((reach - radius * (1 - math.cos(angle))) / math.sin(angle), 0)
        vertical = depth - radius * math.sin(angle) - hold * math.cos(angle)
        if vertical >= _LEAST_KICK_OFF * depth and vertical + build + hold < limits.WELL_LENGTH / 2:
            lengths = {"vertical": round(vertical), "build": build, "hold": math.ceil(hold)}
            return lengths | {"dls": dls, "azimuth": round(azimuth) % 360}
    return None


def sector_of(slot: Slot, baseline: float) -> Sector:
    """A slot's sector in whole degrees, with a baseline that lies in it."""
    if slot.width == 360:
        return Sector(min=0, max=360, baseline=baseline)
    first, last = _ends(slot)
    return Sector(min=first % 360, max=last % 360, baseline=baseline)


def _ends(slot: Slot) -> tuple[int, int]:
    first = math.ceil(slot.bearing - slot.width / 2)
    return first, max(first, math.floor(slot.bearing + slot.width / 2))


def candidates(slot: Slot, targets: Targets) -> list[Values]:
    """Wells within the slot's sector, the most usual first: mid-sector, and halfway across the targets."""
    head = np.array(slot.wellhead)
    usual_reach = min(slot.reach, _USUAL_REACH * (float(np.median(targets.toes[:, 2])) - head[2]))
    usual_toe = head[:2] + usual_reach * heading(slot.bearing)
    first, last = _ends(slot)
    wells = []
    for toe in (*_column_toes(slot, targets, usual_toe), *_toes_between(slot, targets, usual_reach)):
        east, north, depth = toe - head
        values = j_well(math.hypot(east, north), depth, math.degrees(math.atan2(east, north)))
        if values and (values["azimuth"] - first) % 360 <= last - first:
            wells.append(values)
    return wells


def _column_toes(slot: Slot, targets: Targets, usual_toe: Floats) -> Floats:
    """Those of the columns in the sector, the good ones first."""
    offsets = targets.toes[:, :2] - slot.wellhead[:2]
    turn = (bearings_of(offsets) - slot.bearing + 180) % 360 - 180
    away = np.linalg.norm(targets.toes[:, :2] - usual_toe, axis=1)
    order = np.argsort(np.where(targets.good, away, 2 * away + slot.reach / 2), kind="stable")
    usable = (np.abs(turn) <= slot.width / 2) & (np.linalg.norm(offsets, axis=1) > slot.reach / 10)
    return np.asarray(targets.toes[order[usable[order]][:_COLUMNS]])


def _toes_between(slot: Slot, targets: Targets, usual_reach: float) -> Iterator[Floats]:
    """For grids with few columns: toes ever nearer the wellhead, each as deep as the nearest column's."""
    reaches = {max(usual_reach, 100.0) / 2**halvings for halvings in range(10)} | {slot.reach}
    for reach in sorted(reaches, reverse=True):
        for turn in (0, -0.2, 0.2, -0.4, 0.4):
            position = slot.wellhead[:2] + reach * heading(slot.bearing + turn * slot.width)
            nearest = np.linalg.norm(targets.toes[:, :2] - position, axis=1).argmin()
            yield np.append(position, targets.toes[nearest, 2])


def bounds_around(values: Values, slot: Slot, targets: Targets) -> dict[str, Range]:
    """Bounds with room for shorter and for longer wells. The longest hold passes below the baseline's toe."""
    vertical, build, dls, hold = (values[key] for key in ("vertical", "build", "dls", "hold"))
    inclination = math.radians(build * dls / 30)
    play = max(round(min(0.15 * (targets.top - slot.wellhead[2]), 150)), 1)
    sharpest = round(min(1.15 * dls, _STEEPEST * 30 / build), 1)
    longest_build = max(min(math.ceil(1.2 * build), math.floor(_STEEPEST * 30 / sharpest)), build)
    further = (play + min(targets.base - targets.top, 100)) / max(math.cos(inclination), 0.3)
    return {
        "vertical": Range(min=max(vertical - play, vertical // 2), max=vertical + play, baseline=vertical),
        "build": Range(min=build // 2, max=longest_build, baseline=build),
        "dls": Range(min=round(0.8 * dls, 1), max=sharpest, baseline=dls),
        "hold": Range(min=hold // 5, max=hold + math.ceil(further), baseline=hold),
        "azimuth": sector_of(slot, values["azimuth"]),
    }
