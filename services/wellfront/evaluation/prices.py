"""What a well and a pad cost at the study's prices."""

from collections.abc import Collection

from wellfront.model.economics import Prices
from wellfront.model.plan import Plan
from wellfront.model.study import Study, Well


def of_well(prices: Prices, well: Well, plan: Plan) -> float:
    """Its fixed price, and each metre at the price for its inclination."""
    own = prices.of_well(well.cost)
    price = own.metre or 0.0
    cost = (own.well or 0.0) + price * plan.length
    for steeper in own.inclined:
        cost += (steeper.metre - price) * plan.length_above(steeper.above)
        price = steeper.metre
    return cost


def of_pads(study: Study, drilled: Collection[str]) -> float:
    """Of the pads from which these wells are drilled; 0 without prices."""
    if study.cost is None:
        return 0.0
    pads = dict.fromkeys(well.pad for well in study.wells if well.name in drilled)
    return sum(study.cost.of_pad(pad) for pad in pads if pad is not None)


def fixed(study: Study, drilled: Collection[str]) -> float:
    """What these wells and their pads cost before the first metre; 0 without prices."""
    if study.cost is None:
        return 0.0
    wells = [study.cost.of_well(well.cost).well or 0.0 for well in study.wells if well.name in drilled]
    return sum(wells) + of_pads(study, drilled)
