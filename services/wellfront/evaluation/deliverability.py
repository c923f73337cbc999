"""The withdrawal rate against the share of gas withdrawn, and the days to fill and to empty."""

import math
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from wellfront.base.arrays import Floats, Ints
from wellfront.deck.phases import merged
from wellfront.evaluation.phases import step_lengths, steps_between, verify_day
from wellfront.model.deliverability import SHARES, Deliverability
from wellfront.model.outcome import Outcome
from wellfront.model.study import OwnLimits, Study

FULL = 0.99  # of the capacity. The last percent may take as long as all the rest.
_ROUNDING = 1e-4  # of a rate: Flow meets a field rate no more exactly


def deliverability_of(study: Study, outcome: Outcome) -> Deliverability:
    """From one forecast. A time step's rate is that at its end, as Flow solves it."""
    capacity = outcome.measured_gas - study.cushion_gas
    if capacity <= 0:
        return _against_the_rule(study, Deliverability(), np.zeros(1), np.zeros(1), 1.0)
    profile, lengths = outcome.profile, step_lengths(outcome)
    net_rates = np.subtract(profile.withdrawal_rate, profile.injection_rate)
    held = (np.array(profile.gas_in_place) - study.cushion_gas) / capacity  # the share in place
    after = steps_between(outcome, outcome.measure_day, verify_day(study.operation, outcome))
    emptying = _advancing(1 - held, after, net_rates)
    out, rates = 1 - held[emptying], net_rates[emptying]
    if not len(emptying):
        out = rates = np.zeros(1)
    filled_from, days_to_fill = _filling(outcome, held, net_rates / capacity)
    found = Deliverability(
        rates=tuple(float(np.interp(share, out, rates)) for share in SHARES if share <= out[-1]),
        days_to_empty=_days_until(1.0, np.append(0, 1 - held[emptying]), lengths[emptying]),
        days_to_fill=days_to_fill,
        filled_from=filled_from,
    )
    return _against_the_rule(study, found, out, rates, capacity)


def _advancing(progress: Floats, steps: Ints, rates: Floats) -> Ints:
    """Those of the steps whose rate is positive, and whose `progress` is higher than ever before."""
    steps = steps[rates[steps] > 1e-6 * np.abs(rates).max(initial=0)]
    return np.asarray(steps[progress[steps] >= np.maximum.accumulate(progress[steps])])


def _days_until(level: float, progress: Floats, lengths: Floats) -> float | None:
    """`progress` rises. It has one value before the steps, and one after each."""
    if progress[-1] < level:
        return None
    return float(np.interp(level, progress, np.append(0, np.cumsum(lengths))))


def _filling(outcome: Outcome, held: Floats, falls: Floats) -> tuple[float, float | None]:
    """The share from which the last filling began, and its days. `falls` are shares a day."""
    before = steps_between(outcome, 0, outcome.measure_day)
    withdrawing = before[falls[before] > 1e-3 * np.abs(falls).max(initial=0)]
    steps = _advancing(held, before[before > withdrawing.max(initial=-1)], -falls)
    if not len(steps):
        return 1.0, None
    lengths = step_lengths(outcome)[steps]
    start = float(held[steps[0]] + falls[steps[0]] * lengths[0])
    progress = np.append(start, held[steps])
    full, empty = _days_until(FULL, progress, lengths), _days_until(0.0, progress, lengths)
    if full is None or empty is None:
        return max(start, 0.0), None
    return max(start, 0.0), full - empty


def _against_the_rule(
    study: Study, found: Deliverability, out: Floats, rates: Floats, capacity: float
) -> Deliverability:
    rule = study.min_deliverability
    if rule is None:
        return found
    rate = float(np.interp(rule.after, out, rates))
    return replace(found, rate=rate, margin=capacity * (rate / rule.rate - 1 + _ROUNDING))


def shortfall_words(study: Study, found: Deliverability) -> str:
    """Why a design does not meet `min_deliverability`, or ""."""
    rule = study.min_deliverability
    if rule is None or found.rate is None or (found.margin or 0.0) >= 0:
        return ""
    return (
        f"it withdraws {found.rate / 1e6:.4g} million m³ a day once {rule.after:.0%} of its capacity is out, "
        f"and min_deliverability is {rule.rate / 1e6:.4g}."
    )


def over_realisations(each: Sequence[Deliverability], allowed: int) -> Deliverability:
    """The medians. The rule goes by the worst realisation, once `allowed` others are set aside."""
    rates = []
    for n in range(len(SHARES)):
        if rate := statistics.median_low(own.rates[n] if n < len(own.rates) else 0.0 for own in each):
            rates.append(rate)
    deciding = sorted(each, key=lambda own: own.rate or 0.0)[min(allowed, len(each) - 1)]
    return Deliverability(
        rates=tuple(rates),
        days_to_empty=_median_days([own.days_to_empty for own in each]),
        days_to_fill=_median_days([own.days_to_fill for own in each]),
        filled_from=statistics.median(own.filled_from for own in each),
        rate=deciding.rate,
        margin=deciding.margin,
    )


def _median_days(days: Sequence[float | None]) -> float | None:
    """None stands for never."""
    median = statistics.median_high(math.inf if own is None else own for own in days)
    return median if math.isfinite(median) else None


def impossible(study: Study, wells: Sequence[OwnLimits]) -> Iterator[str]:
    """Why no design can meet `min_deliverability`. `wells` are all that the phases may control."""
    rule, limits = study.min_deliverability, study.operation.withdrawal
    if rule is None or study.operation.schedule is not None:
        return
    start = f"{study.place('min_deliverability.rate')}: no design can withdraw {rule.rate:,.0f} sm³/day"
    own_rates = [merged(limits, well.withdrawal).max_rate or math.inf for well in wells]
    if rule.rate > (limits.field_rate or math.inf):
        yield f"{start}: field_rate is {limits.field_rate:,.0f}. Lower this rate, or raise that."
    elif rule.rate > sum(own_rates):
        yield (
            f"{start}: at their max_rate all {len(wells)} wells give {sum(own_rates):,.0f}. "
            "Lower this rate, raise max_rate, or add candidate wells."
        )
