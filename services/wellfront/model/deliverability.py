"""How fast a design gives its gas back, and how fast it must."""

from dataclasses import dataclass

from wellfront.model.quantities import Rate, Share
from wellfront.model.values import Frozen

SHARES = tuple(tenths / 10 for tenths in range(11))  # of the capacity, at which rates are reported


class MinDeliverability(Frozen):
    """The field must withdraw `rate`, in sm³/day, once the share `after` of its capacity is out."""

    rate: Rate
    after: Share = 0.0


@dataclass(frozen=True)
class Deliverability:
    """Of the filling that ends at the measure time, and of the withdrawal after it."""

    rates: tuple[float, ...] = ()  # sm³/day at each of `SHARES`, as far as the withdrawal came
    days_to_empty: float | None = None  # of withdrawal, down to the cushion gas
    days_to_fill: float | None = None  # of injection, up to 99% of the capacity
    filled_from: float = 0.0  # the share of the capacity that was in place when that filling began
    # With `min_deliverability`:
    rate: float | None = None  # at its share, or where the withdrawal ended short of that
    margin: float | None = None  # the capacity times the share by which `rate` exceeds it
