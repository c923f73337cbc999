"""A forecast phase by phase: what flowed, and what held each well. Days count from the end of history."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from wellfront.base.arrays import Floats, Ints
from wellfront.model.operation import Operation
from wellfront.model.outcome import Outcome, WellTotals

_MODES = {1: "inject", -1: "withdraw", 0: "shut"}
_NOISE = 1e-7  # of the highest net rate: with less, the field stands still


@dataclass(frozen=True)
class PhaseFigures:
    """One phase of a forecast, in standard cubic metres. What release 1 did not keep is None, or empty."""

    mode: str  # "inject", "withdraw" or "shut"
    start_day: float
    end_day: float
    start_date: str | None  # YYYY-MM-DD
    end_date: str | None
    injected: float
    withdrawn: float
    gas_in_place: float  # at its end
    pressure: float | None  # the reservoir's mean at its end, bar
    measure: bool  # capacity is measured at its end
    verify: bool  # it is part of the verification
    wells: dict[str, dict[str, float]]  # the days for which each limit held each well, in the order met


class _Span(NamedTuple):
    mode: str
    end: float
    measure: bool
    verify: bool


def phases_of(operation: Operation, outcome: Outcome) -> list[PhaseFigures]:
    """The study's phases. Those of an operator's own schedule are read from the field's net rate."""
    spans = _planned(operation) if operation.schedule is None else _as_flowed(operation, outcome)
    phases, start = [], 0.0
    for span in spans:
        phases.append(_figures(outcome, start, span))
        start = span.end
    return phases


def verify_day(operation: Operation, outcome: Outcome) -> float:
    """When verification ends."""
    if operation.measure_date and operation.verify_date:
        return outcome.measure_day + (operation.verify_date - operation.measure_date).days
    return next(span.end for span in _planned(operation) if span.verify)


def step_lengths(outcome: Outcome) -> Floats:
    """Of each time step, in days."""
    return np.diff(np.array(outcome.profile.days), prepend=0)


def steps_between(outcome: Outcome, start_day: float, end_day: float) -> Ints:
    """The time steps of a period. Their ends are rounded, so their middles decide."""
    middles = step_middles(outcome)
    return np.flatnonzero((middles > start_day) & (middles < end_day))


def step_middles(outcome: Outcome) -> Floats:
    """The day halfway through each time step."""
    return np.asarray(outcome.profile.days - step_lengths(outcome) / 2)


def _planned(operation: Operation) -> list[_Span]:
    ends = accumulate(phase.days for phase in operation.phases)
    return [_Span(p.mode, end, p.measure, p.verify) for p, end in zip(operation.phases, ends, strict=True)]


def _as_flowed(operation: Operation, outcome: Outcome) -> list[_Span]:
    """A phase ends where the net rate changes sign, and at the dates of measure and verification."""
    profile, dates = outcome.profile, [outcome.measure_day, verify_day(operation, outcome)]
    stages = np.searchsorted(dates, step_middles(outcome))  # before, during, after
    net_rate = np.subtract(profile.injection_rate, profile.withdrawal_rate)
    signs = np.sign(net_rate) * (np.abs(net_rate) > _NOISE * np.abs(net_rate).max())
    ends_stage = np.diff(stages, append=3) != 0
    ends_flow = np.diff(signs, append=2) != 0
    spans = []
    for step in np.flatnonzero(ends_stage | ends_flow):
        measure = bool(ends_stage[step] and stages[step] == 0)
        verify = bool(stages[step] == 1)
        spans.append(_Span(_MODES[int(signs[step])], round(profile.days[step], 3), measure, verify))
    return spans


def _figures(outcome: Outcome, start: float, span: _Span) -> PhaseFigures:
    profile = outcome.profile
    steps = steps_between(outcome, start, span.end)
    lengths = step_lengths(outcome)[steps]
    last = int(np.abs(np.subtract(profile.days, span.end)).argmin())
    return PhaseFigures(
        mode=span.mode,
        start_day=start,
        end_day=span.end,
        start_date=_date(outcome, start),
        end_date=_date(outcome, span.end),
        injected=float(lengths @ np.array(profile.injection_rate)[steps]),
        withdrawn=float(lengths @ np.array(profile.withdrawal_rate)[steps]),
        gas_in_place=profile.gas_in_place[last],
        pressure=profile.pressure[last] if profile.pressure else None,
        measure=span.measure,
        verify=span.verify,
        wells={well.name: _days_held(well, start, span.end) for well in outcome.wells if well.periods},
    )


def _date(outcome: Outcome, day: float) -> str | None:
    if not outcome.start_time:
        return None
    moment = datetime.fromisoformat(outcome.start_time) + timedelta(days=day + 0.005)  # days are rounded
    return moment.date().isoformat()


def _days_held(well: WellTotals, start: float, end: float) -> dict[str, float]:
    days: dict[str, float] = {}
    since = 0.0
    for period in well.periods:
        overlap = min(period.until, end) - max(since, start)
        if overlap >= 0.005:
            days[period.limit.value] = round(days.get(period.limit.value, 0.0) + overlap, 2)
        since = period.until
    return days
