import pytest

from tests.evaluation.designs import design
from wellfront.evaluation.cautions import export_warnings, marks, may_be_picked, remarks
from wellfront.evaluation.confirmation import confirmed, restart_doubt
from wellfront.evaluation.judging import trial_of
from wellfront.model.outcome import Breach, Profile, ShutWell
from wellfront.model.sensitivity import Sensitivity

LASTING, BRIEF = Breach("W1", 56, 9), Breach("W1", 28, 9, brief=True)


def test_capacity_gain_and_margin_are_measured_from_the_cushion_gas():
    found = design(capacity=107, margin=3)
    assert (found.capacity, found.gain_percent, found.margin) == pytest.approx((107, 7, 3))
    assert (found.status, found.objectives.benefit) == ("feasible", 107)


@pytest.mark.parametrize(
    ("capacity", "margin", "status"),
    [(100, 0, "feasible"), (100, -0.01, "rejected"), (0, 50, "rejected"), (-5, 50, "rejected")],
)
def test_a_design_must_come_down_to_the_cushion_gas_and_hold_more_than_it(capacity, margin, status):
    found = design(capacity=capacity, margin=margin)
    assert found.status == status
    assert trial_of(found).feasible == may_be_picked(found) == (status == "feasible")


@pytest.mark.parametrize(
    ("outcome", "picked", "breaches"),
    [
        ({}, True, (False, False)),
        ({"beyond_bhp_limit": (LASTING,)}, False, (True, False)),
        ({"beyond_thp_limit": (LASTING,)}, False, (True, False)),
        ({"beyond_thp_limit": (BRIEF,)}, True, (False, False)),
        ({"shut_wells": (ShutWell("W1", "can not operate", "2027-01-02"),)}, True, (False, True)),
    ],
)
def test_what_keeps_a_design_from_being_picked_and_what_the_search_avoids(outcome, picked, breaches):
    found = design(**outcome)
    assert (may_be_picked(found), trial_of(found).constraints.breaches) == (picked, breaches)
    assert len(marks(found) + remarks(found)) == 1 + bool(outcome) * picked + (not picked)


def test_a_capacity_above_the_gas_injected_is_explained():
    profile = Profile(
        days=(10, 30, 40, 50),
        injection_rate=(2e6, 1e6, 0, 9e6),
        gas_in_place=(0,) * 4,
        withdrawal_rate=(0,) * 4,
    )
    above, within = (design(capacity=c, measure_day=40, profile=profile) for c in (50e6, 40e6))
    assert "50 million m³, is more than the 40 million m³ injected" in remarks(above)[0]
    assert remarks(within) == []


def test_an_export_warns_of_all_that_is_known():
    found = design(
        margin=-2e6, beyond_bhp_limit=(LASTING,), shut_wells=(ShutWell("W2", "stuck", "2027-01-02"),)
    )
    said = " ".join(export_warnings(found, Sensitivity("d001", False, "The gain does not survive", ())))
    for words in ("was rejected", "BHP limit", "not been confirmed", "does not survive", "W2", "2027-01-02"):
        assert words in said


@pytest.mark.parametrize(
    ("full", "capacity", "margin", "refuted"),
    [
        ({"capacity": 100.1, "margin": 5.05}, 100.05, 5, False),
        ({"capacity": 100.2}, 100.2, 5, True),
        ({"capacity": 99.9}, 99.9, 5, True),
        ({"capacity": 99.99}, 99.99, 5, False),
        ({"capacity": 100.05, "margin": 1}, 100.05, 1, False),
        ({"capacity": 100.05, "margin": -0.01}, 100.05, -0.01, True),
        ({"error": "it crashed"}, None, None, True),
    ],
    ids=["agrees", "more", "less", "a gain turns to a loss", "less margin", "fails verification", "fails"],
)
def test_where_a_full_run_differs_its_figures_stand(full, capacity, margin, refuted):
    found = confirmed(design(capacity=100.05), design(**full))
    assert (found.capacity, found.margin) == pytest.approx((capacity, margin))
    assert (bool(found.refuted), may_be_picked(found)) == (refuted, not refuted)


def test_a_breach_that_only_the_full_run_has_marks_the_design():
    assert not may_be_picked(confirmed(design(), design(beyond_bhp_limit=(LASTING,))))


@pytest.mark.parametrize(
    ("restarted", "words"),
    [
        ({"capacity": 100.06, "margin": 0.01}, "in its capacity"),
        ({"margin": 0.07}, "in its margin"),
        ({"margin": -0.01}, "fails verification"),
        ({"error": "it crashed"}, "it crashed"),
    ],
)
def test_a_restart_is_doubted_for_its_margin_as_for_its_capacity(restarted, words):
    full = design(margin=0.01)
    assert words in restart_doubt(design(**restarted), full)
    assert restart_doubt(design(capacity=100.04, margin=0.05), full) == ""
