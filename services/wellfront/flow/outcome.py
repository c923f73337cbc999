"""A forecast's figures, from Flow's summary."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.base.errors import RunError
from wellfront.base.units import Units
from wellfront.deck.actions import unconditional
from wellfront.deck.compose import Case, Model
from wellfront.deck.dates import DAY, report_dates
from wellfront.deck.forecast import Timeline, schedule, timeline
from wellfront.deck.pressure_limits import PressureLimits
from wellfront.flow import controls, pressures
from wellfront.flow.summary import Summary, Vectors
from wellfront.model.forecast import Forecast
from wellfront.model.outcome import Outcome, Profile, WellTotals

MOST_OIL = 1e-4  # of the pore volume, for the added oil phase to count as inert
_NOISE = 1e-5  # of the field's highest rate: a well with less does not flow


def outcome_of(summary: Summary, case: Case, model: Model, forecast: Forecast) -> Outcome:
    """Raises RunError if the run is not whole, or cannot be trusted."""
    units, times = model.facts.units, timeline(forecast.operation, model.facts)
    days = summary.field["TIME"] - case.history_days
    slack = 2e-3 + 2.5e-7 * summary.field["TIME"][-1]  # times are 32-bit floats
    gas = summary.field["FGIP"] * units.gas
    measured = int(np.abs(days - times.measure).argmin())
    if abs(days[-1] - times.end) > slack:
        raise RunError(f"Flow stopped on day {days[-1]:g}, but the forecast ends on day {times.end:g}.")
    if abs(days[measured] - times.measure) > slack:
        raise RunError(f"Flow reported nothing for day {times.measure:g}, when capacity is measured.")
    if not (np.isfinite(gas).all() and gas[measured] > 0):
        raise RunError("Flow reported no finite gas in place.")
    if case.added_oil:
        _require_inert_oil(summary.field)
    verifying = (days > times.verify_from + slack) & (days <= times.verify_to + slack)
    first = int((days > slack).argmax())
    ahead, days = _from_step(summary, first), days[first:]
    outcome = Outcome(
        measured_gas=float(gas[measured]),
        lowest_gas=float(gas[verifying].min()),
        measure_day=times.measure,
        profile=_profile(ahead.field, days, units),
        wells=tuple(_totals(name, vectors, days, units) for name, vectors in ahead.wells.items()),
        start_time=model.facts.end.isoformat(timespec="seconds"),
    )
    return _with_breaches(outcome, ahead, days, model, forecast)


def _require_inert_oil(field: Vectors) -> None:
    share = np.max(field["FOIP"] / np.maximum(field["FRPV"], 1e-30))
    if share > MOST_OIL:
        raise RunError(
            f"the added oil phase is not inert: it fills {share:.2%} of the pores. The deck's saturation "
            "end points leave room for it; make gas and water add up to 1."
        )


def _from_step(summary: Summary, first: int) -> Summary:
    def cut(vectors: Vectors) -> Vectors:
        return {keyword: values[first:] for keyword, values in vectors.items()}

    return Summary(cut(summary.field), {name: cut(vectors) for name, vectors in summary.wells.items()})


def _profile(field: Vectors, days: Floats, units: Units) -> Profile:
    water = field.get("FWPR", np.zeros(len(days)))
    return Profile(
        days=tuple(days),
        gas_in_place=tuple(field["FGIP"] * units.gas),
        injection_rate=tuple(field["FGIR"] * units.gas),
        withdrawal_rate=tuple(field["FGPR"] * units.gas),
        water_rate=tuple(water * units.liquid),
        pressure=tuple(field["FPR"] * units.pressure),
    )


def _totals(name: str, vectors: Vectors, days: Floats, units: Units) -> WellTotals:
    def moved(total: str, rate: str) -> float:
        """A restarted run has no row for the end of history, so step back to it from the first one."""
        if total not in vectors:
            return 0.0
        return max(float(vectors[total][-1] - vectors[total][0] + vectors[rate][0] * days[0]), 0.0)

    return WellTotals(
        name,
        injected=moved("WGIT", "WGIR") * units.gas,
        withdrawn=moved("WGPT", "WGPR") * units.gas,
        water=moved("WWPT", "WWPR") * units.liquid,
        periods=controls.periods(vectors, days),
    )


def _with_breaches(
    outcome: Outcome, ahead: Summary, days: Floats, model: Model, forecast: Forecast
) -> Outcome:
    facts, limits = model.facts, PressureLimits(model, forecast)
    reports = report_dates(unconditional(schedule(forecast, facts)), facts.end)
    steps = pressures.Steps(days, np.array([(date - facts.end) / DAY for date in reports]))
    times = timeline(forecast.operation, facts)
    of_bhp, of_thp = [], []
    for name, vectors in ahead.wells.items():
        bhp, thp = vectors["WBHP"] * facts.units.pressure, vectors["WTHP"] * facts.units.pressure
        bhp_limit, thp_limit = limits.in_force(name, "bhp", days), limits.in_force(name, "thp", days)
        for well in _directions(name, vectors, ahead.field, times):
            of_bhp.append(pressures.bhp_breach(steps, well, bhp, bhp_limit))
            unreported = pressures.unreported_thp_breach(steps, well, bhp, thp, thp_limit)
            of_thp.append(unreported or pressures.thp_breach(steps, well, thp, thp_limit))
    return replace(
        outcome, beyond_bhp_limit=tuple(filter(None, of_bhp)), beyond_thp_limit=tuple(filter(None, of_thp))
    )


def _directions(name: str, vectors: Vectors, field: Vectors, times: Timeline) -> Iterator[pressures.Flowing]:
    for withdrawing, keyword, deciding_day in ((False, "GIR", times.measure), (True, "GPR", times.verify_to)):
        rate, field_rate = vectors[f"W{keyword}"], field[f"F{keyword}"]
        rate = np.where(rate > _NOISE * field_rate.max(), rate, 0.0)
        yield pressures.Flowing(name, withdrawing, rate, field_rate, deciding_day)
