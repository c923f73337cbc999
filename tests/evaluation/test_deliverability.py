"""Deliverability, on a tank whose rate falls in step with the gas in it."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.evaluation.designs import CUSHION, STUDY, design
from wellfront.evaluation.deliverability import deliverability_of, over_realisations
from wellfront.evaluation.judging import judge, trial_of
from wellfront.evaluation.picks import rank, standings_of
from wellfront.model.deliverability import Deliverability, MinDeliverability
from wellfront.model.design import Cause, Objectives
from wellfront.model.goals import Goals
from wellfront.model.job import JobResult
from wellfront.model.outcome import Outcome, Profile


def tank(start=980.0, floor=950.0):
    """It fills at an even rate to 1100 in 100 days. Then it loses 2% a day of what it holds above `floor`."""
    days = np.arange(1, 401) / 2
    emptying = floor + (1100 - floor) * np.exp(-0.02 * (days - 100))
    gas = np.where(days <= 100, start + (1100 - start) * days / 100, emptying)
    rates = ((days <= 100) * (1100 - start) / 100, (days > 100) * 0.02 * (gas - floor))
    return Outcome(1100, gas[-1], 100, Profile(*map(tuple, (days, gas, *rates))))


def test_the_rates_and_the_days_are_those_of_the_closed_form():
    found = deliverability_of(STUDY, tank())
    assert found.rates[1:] == pytest.approx([0.02 * (150 - out) for out in range(10, 101, 10)])
    assert found.days_to_empty == pytest.approx(math.log(150 / 50) / 0.02, abs=0.01)
    assert (found.filled_from, found.days_to_fill) == (0, pytest.approx(99 / 1.2))


def test_a_partial_cycle_says_how_far_it_came():
    found = deliverability_of(STUDY, tank(start=1040, floor=1025))  # 75 × (1 - e⁻²) = 64.8 comes out
    assert (len(found.rates), found.days_to_empty) == (7, None)
    assert (found.filled_from, found.days_to_fill) == pytest.approx((0.4, 59 / 0.6))


def judged(name, rate, cost=100.0):
    study = STUDY.model_copy(update={"min_deliverability": MinDeliverability(rate=rate, after=0.25)})
    blank = replace(design(name), objectives=Objectives(cost))
    return judge(blank, JobResult("job", tank()), study, 1100 - CUSHION)


def test_a_design_that_falls_short_is_rejected_and_the_search_is_told_by_how_much():
    assert judged("d001", 2.5).cause == Cause.NONE  # 0.02 × (150 - 25)
    short = judged("d001", 3.125)
    assert short.cause == Cause.DELIVERABILITY
    assert "once 25% of its capacity is out" in short.reason
    assert trial_of(short).constraints.margins[1] == pytest.approx(-20, abs=0.02)


def test_a_baseline_that_falls_short_is_measured_against_but_never_picked():
    designs = [judged("baseline", 3), judged("d001", 2, cost=105)]
    ranking = rank(standings_of(designs), Goals(min_rate=3))
    assert ranking.picks == {"best": None, "shortest": "d001", "knee": "d001"}
    assert "falls short of min_deliverability" in ranking.missing["best"]
    assert ranking.hypervolume == pytest.approx(5 * 5)


def test_realisations_give_medians_and_the_rule_goes_by_the_worst_that_must_pass():
    each = [
        Deliverability((5, 4, 3), 90, 70, 0, rate=4, margin=1),
        Deliverability((7,), None, 80, 0, rate=1, margin=-2),
        Deliverability((6, 2), 120, 60, 0, rate=2, margin=-1),
    ]
    assert over_realisations(each, allowed=1) == Deliverability((6, 2), 120, 70, 0, rate=2, margin=-1)
