"""A design's runs on several realisations, summed up."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from tests.evaluation.designs import design
from wellfront.evaluation import statistics
from wellfront.evaluation.cautions import may_be_picked
from wellfront.evaluation.ensemble import Ensemble, held_out
from wellfront.evaluation.front import percent
from wellfront.evaluation.picks import rank, standings_of
from wellfront.model.design import Estimate
from wellfront.model.outcome import Breach

NAMES = "abcdefgh"
BASE = np.array([100.0, 200, 100, 400, 100, 100, 50, 100])
BREACH = {"beyond_bhp_limit": (Breach("W1", 5, 9),)}


def with_runs(name, gains, length=100.0, odd=None):
    """`odd` has what else is to be said of some realisations' runs."""
    runs = []
    for realisation, base, gain in zip(NAMES, BASE, gains, strict=False):
        run = design(name, length, base * (1 + gain / 100), **(odd or {}).get(realisation, {}))
        paired = None if run.capacity is None else percent(run.capacity, base)
        runs.append(replace(run, realisation=realisation, gain_percent=paired))
    return replace(design(name, length), runs=tuple(runs))


def ensemble(risk="mean", odd=None):
    baseline = with_runs("baseline", [0] * 8, odd=odd)
    study = SimpleNamespace(risk=risk, min_passing=0.75)
    return Ensemble(study, {run.realisation: run for run in baseline.runs}, frozenset(held_out(NAMES)))


def picks(*designs):
    summed = map(ensemble().combined, (with_runs("baseline", [0] * 8), *designs))
    return rank(standings_of(list(summed))).picks


@pytest.mark.parametrize("count", range(1, 30))
def test_about_a_quarter_is_held_out_and_never_the_first(count):
    found = held_out([str(n) for n in range(count)])
    assert abs(len(found) - count / 4) < 1
    assert "0" not in found


def test_gains_are_paired_with_the_baseline_on_the_same_realisation():
    gains = np.array([4.0, -2, 6, 1, 3, 5, 9, -1])
    found = ensemble().combined(with_runs("d001", gains))
    assert (found.gain_percent, found.capacity) == pytest.approx(
        (gains.mean(), (BASE * (1 + gains / 100)).mean())
    )
    spread = found.spread
    assert (spread.error, spread.chance_of_loss, spread.held_out, spread.held_out_error) == pytest.approx(
        (stats.sem(gains), 0.25, 0.0, 1.0)
    )
    assert (spread.low, spread.high) == pytest.approx(np.percentile(gains, [10, 90]))
    assert spread.at_least == pytest.approx(stats.ttest_1samp(gains, 0).confidence_interval(0.8).low)
    assert not found.estimated


def test_with_low_risk_the_worst_fifth_is_what_counts():
    found = ensemble("low").combined(with_runs("d001", [4, -2, 6, 1, 3, 5, 9, -1]))
    assert percent(found.objectives.benefit, BASE.mean()) == pytest.approx(-1.5)


@pytest.mark.parametrize("risk", ["mean", "low"])
def test_the_bound_holds_about_nine_times_in_ten(risk):
    samples = np.random.default_rng(1).normal(0, 2, (800, 20))
    truth = 0.0 if risk == "mean" else -2 * stats.norm.pdf(stats.norm.ppf(0.2)) / 0.2
    bounds = [statistics.lower_bound(gains, risk, 20) for gains in samples]
    assert np.mean(np.array(bounds) <= truth) == pytest.approx(0.91, abs=0.03)


def test_shortest_needs_a_gain_beyond_the_chance_of_the_sample():
    steady, erratic = with_runs("d001", [1, 2] * 4, 90), with_runs("d002", [-6, 9, 9, -6] * 2, 80)
    assert picks(steady, erratic)["shortest"] == "d001"


def test_shortest_needs_a_gain_beyond_what_the_search_fitted():
    fitted = replace(with_runs("d001", [1, 2] * 4, 90), predicted=Estimate(1.5, 0.1, optimism=2))
    assert picks(fitted)["shortest"] == "baseline"


def test_the_realisations_held_out_can_refute_the_others():
    assert picks(with_runs("d001", [9, 9, 9, -1, 9, 9, 9, -1.1], 90))["shortest"] == "baseline"


def test_estimates_move_as_the_realisations_held_out_moved_the_whole_designs():
    short = with_runs("d001", [8, 8, 8, 0, 8, 8, 8, 0], length=80)  # 8 where seen, and 6 over all
    long = with_runs("d002", [8, 8, 8, -8, 8, 8, 8, -8], length=100)  # 8, and 4
    partial = [with_runs("d003", [1, 3], length=90), with_runs("d004", [1, 3], length=120)]
    designs = list(map(ensemble().combined, (with_runs("baseline", [0] * 8), short, long, *partial)))
    aligned = ensemble().aligned(designs, {"d003": Estimate(10, 0.5)})
    assert {name: (each.gain_percent, each.error) for name, each in aligned.items()} == {
        "d003": pytest.approx((10 - 3, 0.5)),
        "d004": pytest.approx((2 - 4, 1)),
    }


def test_an_estimate_is_marked_and_never_picked():
    partial = with_runs("d001", [30, 40], 80)
    found = ensemble().combined(partial, Estimate(20.0, 3.0))
    assert (found.estimated, found.gain_percent, found.spread.error) == (True, pytest.approx(20), 3)
    assert found.capacity == pytest.approx(1.2 * BASE.mean())
    assert set(picks(partial).values()) == {"baseline"}


def test_a_design_that_fails_in_one_realisation_has_no_gain():
    found = ensemble().combined(with_runs("d001", [5] * 8, odd={"c": {"error": "it crashed"}}))
    assert (found.status, found.capacity, found.reason) == ("failed", None, "in c: it crashed")


@pytest.mark.parametrize(
    ("baseline_fails", "fails", "status"),
    [
        ("", "ab", "feasible"),
        ("", "abc", "rejected"),
        ("efgh", "abcd", "feasible"),
        ("efgh", "abcde", "rejected"),
    ],
)
def test_the_share_that_must_pass_is_no_more_than_the_baselines(baseline_fails, fails, status):
    short = {"margin": -1.0}
    summed = ensemble(odd=dict.fromkeys(baseline_fails, short)).combined
    assert summed(with_runs("d001", [5] * 8, odd=dict.fromkeys(fails, short))).status == status


def test_the_margin_is_that_of_the_worst_realisation_that_must_pass():
    margins = {
        name: {"margin": margin} for name, margin in zip(NAMES, (9, -2, 4, 3, 8, 1, 7, 6), strict=True)
    }
    assert ensemble().combined(with_runs("d001", [5] * 8, odd=margins)).margin == 3


def test_a_breach_marks_a_design_unless_the_baseline_has_one_there_too():
    breaching = with_runs("d001", [5] * 8, odd={"b": BREACH})
    assert not may_be_picked(ensemble(odd={"a": BREACH}).combined(breaching))
    assert may_be_picked(ensemble(odd={"b": BREACH}).combined(breaching))


def test_a_search_learns_from_the_realisations_held_out_only_whether_a_design_loses():
    plain = with_runs("d001", [5] * 8)
    other = with_runs("d001", [5, 5, 5, -50, 5, 5, 5, 5], odd={"d": BREACH, "h": {"error": "it crashed"}})
    plain, other = ensemble().combined(plain), ensemble().combined(other)
    assert ensemble().trial(plain).loses_nothing is True
    assert ensemble().trial(other) == replace(ensemble().trial(plain), loses_nothing=False)
    assert list(ensemble().trial(plain).runs) == list("abcefg")
