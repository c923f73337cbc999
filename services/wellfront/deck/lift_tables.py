"""VFPPROD and VFPINJ for the new wells that have their own tubing."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.base.units import Units
from wellfront.deck.facts import Facts
from wellfront.deck.keywords import Keyword, make
from wellfront.deck.phases import merged
from wellfront.model.forecast import NewWell
from wellfront.model.study import CompletedWell, Operation
from wellfront.model.tubing import Extent, Tubing
from wellfront.wells.gas import Gas
from wellfront.wells.lift import bottom_pressure, friction_gradient

RATES = 56  # points along each table's axes
PRESSURES = 56
_HIGHEST_WITHOUT_LIMITS = 500.0  # bar


def numbers(wells: Sequence[CompletedWell], facts: Facts) -> dict[str, int]:
    """For each well with tubing, the number of both its tables: its own choice, or the next free one."""
    highest = max((number for tables in facts.tables.values() for number in tables), default=0)
    found: dict[str, int] = {}
    for well in wells:
        if well.tubing:
            found[well.name] = well.tubing.table or highest + len(found) + 1
    return found


def with_own_tables(wells: Sequence[CompletedWell], facts: Facts) -> list[CompletedWell]:
    """The wells, with the numbers of those tables among their own limits."""
    own, numbered = numbers(wells, facts), []
    for well in wells:
        if well.name in own:
            table = {"vfp_table": own[well.name]}
            limits = {key: getattr(well, key).model_copy(update=table) for key in ("injection", "withdrawal")}
            well = well.model_copy(update=limits)
        numbered.append(well)
    return numbered


def lift_tables(operation: Operation, wells: Sequence[NewWell], facts: Facts) -> list[Keyword]:
    """The datum is the toe. Flow carries the pressure from there to the well's own reference depth."""
    own = numbers(wells, facts)
    keywords: list[Keyword] = []
    for well in wells:
        if well.tubing and well.extent:
            pressures = _pressure_axis(operation, well)
            keywords += _tables(own[well.name], facts.gas(), well.tubing, well.extent, pressures, facts.units)
    return keywords


def _pressure_axis(operation: Operation, well: NewWell) -> tuple[float, ...]:
    """It has the well's own THP limits as points, so that Flow need not interpolate there."""
    into, out = merged(operation.injection, well.injection), merged(operation.withdrawal, well.withdrawal)
    highest = 1.2 * max(into.max_thp or 0, into.max_bhp or 0) or _HIGHEST_WITHOUT_LIMITS
    axis = highest * np.linspace(math.sqrt(1 / 50), 1, PRESSURES) ** 2
    for limit in filter(None, (out.min_thp, into.max_thp)):
        axis[np.abs(np.log(axis / limit)).argmin()] = limit
    return tuple(np.sort(axis).tolist())


@functools.lru_cache(maxsize=256)
def _tables(
    number: int, gas: Gas, tubing: Tubing, extent: Extent, pressures: tuple[float, ...], units: Units
) -> tuple[Keyword, Keyword]:
    thp = np.array(pressures)[:, None]
    # Friction rises with the square of the rate, and the last rate loses about half of the highest pressure.
    loss = extent.length * friction_gradient(gas, tubing, pressures[-1], 1e6)
    rates = 1e6 * math.sqrt(pressures[-1] / 2 / loss) * (np.arange(1, RATES + 1) / RATES) ** 2
    rising = bottom_pressure(gas, tubing, extent, thp, rates)
    # Where no pressure is left, the values still rise with THP, so that Flow can invert the table.
    falling = np.maximum(bottom_pressure(gas, tubing, extent, thp, -rates), 1 + thp / 1000)
    head = [number, round(extent.toe_depth / units.length, 2), "GAS"]
    axes = [_written(rates / units.gas), _written(thp.ravel() / units.pressure)]
    production = [[n, 1, 1, 1, *_written(row / units.pressure)] for n, row in enumerate(rising, 1)]
    injection = [[n, *_written(row / units.pressure)] for n, row in enumerate(falling, 1)]
    return (
        make(
            "VFPPROD",
            [*head, "WGR", "OGR", "THP", None, units.name, "BHP"],
            *axes,
            [0],
            [0],
            [0],
            *production,
        ),
        make("VFPINJ", [*head, "THP", units.name, "BHP"], *axes, *injection),
    )


def _written(values: Floats) -> list[float]:
    return [float(f"{value:.6g}") for value in values]
