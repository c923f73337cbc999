"""What a well's own tubing means for its forecast, for the proxy, and for its results."""

import numpy as np

from wellfront.deck.facts import Facts
from wellfront.deck.phases import merged
from wellfront.model.outcome import Outcome
from wellfront.model.plan import Plan
from wellfront.model.study import Study, Well
from wellfront.model.tubing import Extent
from wellfront.wells.lift import friction_gradient

WET = 1e-6  # m³ of water with each sm³ of gas. It adds a hundredth to the weight of hydrogen.
_TYPICAL_RATE = 3e5  # sm³/day, at which the friction factor is taken


def extent_of(plan: Plan) -> Extent:
    """To the decimetre, which is a thousandth of a bar."""
    length, head, toe = (round(metres, 1) for metres in (plan.length, plan.wellhead[2], plan.toe_depth))
    return Extent.model_construct(length=max(length, 0.1), head_depth=head, toe_depth=toe)


def wet_wells(study: Study, outcome: Outcome) -> tuple[str, ...]:
    """Those with their own tubing that make water."""
    with_tubing = {well.name for well in study.wells if well.tubing}
    return tuple(
        w.name for w in outcome.wells if w.name in with_tubing and w.water > WET * max(w.withdrawn, 1)
    )


def tubing_loss(study: Study, facts: Facts, well: Well) -> float:
    """For each metre: friction times a typical drawdown, over the square of the rate in the reservoir.

    In bar² for (m³/day)². It is 0 unless the well has its own tubing, and a THP limit for that to act on.
    """
    into = merged(study.operation.injection, well.injection)
    out = merged(study.operation.withdrawal, well.withdrawal)
    if not (well.tubing and (into.max_thp or out.min_thp or study.operation.schedule)):
        return 0.0
    gas = facts.gas()
    high = into.max_thp or into.max_bhp or gas.pressures[-1] / 2
    low = out.min_thp or out.min_bhp or high / 2
    pressure, temperature = (high + low) / 2, well.tubing.head_temperature
    in_reservoir = (
        _TYPICAL_RATE * gas.surface_density / gas.density(np.array(pressure), temperature, temperature)
    )
    drawdown = abs(high - low) / 4  # the mean over a cycle, roughly
    return float(friction_gradient(gas, well.tubing, pressure, _TYPICAL_RATE) * drawdown / in_reservoir**2)
