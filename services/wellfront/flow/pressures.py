"""Where Flow's results break the wells' pressure limits. It does not always keep to them, nor say so."""

from dataclasses import dataclass

import numpy as np

from wellfront.base.arrays import Bools, Floats
from wellfront.model.outcome import Breach, Outcome
from wellfront.model.study import Operation

BHP_SLACK = 0.02  # of the limit
THP_SLACK = 0.01
_LASTING = 1 / 3  # of an unbroken injection or withdrawal
_TRIFLE = 0.001  # of the gas that the field moves
_NEARLY_STILL = 0.05  # of a well's highest rate: its friction is then a four-hundredth of that at the highest


@dataclass(frozen=True, eq=False)
class Steps:
    """The time steps of a forecast, in days since the end of history."""

    ends: Floats
    report_days: Floats  # the ends of the report steps

    @property
    def lengths(self) -> Floats:
        """Days."""
        return np.diff(self.ends, prepend=0)

    @property
    def shares(self) -> Floats:
        """Each time step as a share of the report step that it lies in."""
        report = np.searchsorted(self.report_days[:-1], self.ends - self.lengths / 2)
        return np.asarray(self.lengths / np.diff(self.report_days, prepend=0)[report])


@dataclass(frozen=True, eq=False)
class Flowing:
    """One well in injection, or in withdrawal, at each time step."""

    name: str
    withdrawing: bool
    rate: Floats  # of gas; 0 where the well does not flow this way
    field_rate: Floats
    deciding_day: float  # the measure time, or the end of verification

    def beyond(self, pressure: Floats, limit: Floats) -> Floats:
        """By how many bar a pressure is on the wrong side of its limit."""
        return limit - pressure if self.withdrawing else pressure - limit


def bhp_breach(steps: Steps, well: Flowing, bhp: Floats, limit: Floats) -> Breach | None:
    """Any time step counts, because one is enough to fracture the rock. A NaN limit is none."""
    beyond = well.beyond(bhp, limit)
    over = (well.rate > 0) & (beyond > BHP_SLACK * limit)
    return _breach(steps, well, over, beyond, brief=False)


def thp_breach(steps: Steps, well: Flowing, thp: Floats, limit: Floats) -> Breach | None:
    """Flow often overshoots for a step as a well comes to its limit, and the later steps make up for that.

    So a breach counts if it lasts over a report step. A brief one is told of if it is a large part of its
    injection or withdrawal, or if the well moves no gas between it and the day that decides the result.
    """
    beyond, flowing = well.beyond(thp, limit), well.rate > 0
    over = flowing & (beyond > THP_SLACK * limit)
    period = np.cumsum(~flowing)  # one number for each unbroken run of flowing steps
    long = np.bincount(period, steps.shares * over) > 1 + 1e-3
    if _moves_gas(steps, well, over & long[period]):
        return _breach(steps, well, over & long[period], beyond, brief=False)
    deciding = steps.ends - steps.lengths / 2 < well.deciding_day
    told = np.bincount(period, steps.lengths * over) > _LASTING * np.bincount(period, steps.lengths * flowing)
    last = np.flatnonzero(flowing & deciding)[-1:]
    told[period[last]] |= over[last]
    over &= told[period] & deciding
    return _breach(steps, well, over, beyond, brief=True) if _moves_gas(steps, well, over) else None


def unreported_thp_breach(
    steps: Steps, well: Flowing, bhp: Floats, thp: Floats, limit: Floats
) -> Breach | None:
    """In a full store Flow can push gas into a well, and still print its limit as its THP.

    The BHP shows it. Friction lowers an injector's BHP, so at one THP that is highest when the gas is still.
    No later step makes up for such gas, so any step counts.
    """
    at_limit = (well.rate > 0) & (np.abs(thp - limit) <= THP_SLACK * limit)
    still = np.flatnonzero(at_limit & (well.rate < _NEARLY_STILL * well.rate.max()))
    if well.withdrawing or not len(still):
        return None
    first = still[0]
    beyond = bhp * thp[first] / bhp[first] - limit
    over = at_limit & (steps.ends > steps.ends[first]) & (beyond > BHP_SLACK * limit)
    return _breach(steps, well, over, beyond, brief=False) if _moves_gas(steps, well, over) else None


def _moves_gas(steps: Steps, well: Flowing, during: Bools) -> bool:
    moved = (well.rate * steps.lengths)[during].sum()
    return bool(moved > _TRIFLE * (well.field_rate @ steps.lengths))


def _breach(steps: Steps, well: Flowing, over: Bools, beyond: Floats, brief: bool) -> Breach | None:
    if not over.any():
        return None
    days, excess = float(steps.lengths[over].sum()), float(beyond[over].max())
    return Breach(well.name, round(days, 2), round(excess, 1), well.withdrawing, brief)


def warnings(operation: Operation, outcome: Outcome) -> list[str]:
    """What to do about each kind of breach. They name no well, so that a study says each once."""
    own_schedule = operation.schedule is not None
    shorten = "Shorten the schedule's report steps" if own_schedule else "Lower operation.report_days"
    sides = {breach.withdrawing for breach in outcome.beyond_thp_limit}
    found = []
    if outcome.beyond_bhp_limit:
        found.append(
            "Flow ran wells beyond their BHP limit in some designs, which are marked and never picked. "
            f"{shorten} or the wells' rates, and run again in a new folder."
        )
    if False in sides:
        cure = f"{shorten} or, if the store fills, end the injection sooner"
        if own_schedule:
            cure = "Repeat WCONINJE with the mode THP at each report date, or shorten the report steps"
        elif not operation.enforce_max_thp:
            cure = "Set 'enforce_max_thp: true' under operation"
        found.append(
            "Flow ran injectors above their THP limit in some designs, whose capacity may be too "
            f"high. {cure}, and run again in a new folder."
        )
    if True in sides:
        found.append(
            "Flow ran producers below their THP limit, in designs that may pass verification wrongly. "
            f"{shorten}, unless a network in the deck sets that pressure."
        )
    return found
