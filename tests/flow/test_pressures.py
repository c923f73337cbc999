"""Which departures from a pressure limit count."""

import numpy as np
import pytest

from wellfront.flow import flowlog
from wellfront.flow.pressures import Flowing, Steps, bhp_breach, thp_breach, unreported_thp_breach

DAYS = np.arange(10.0, 90, 10)
STEPS = Steps(DAYS, report_days=np.array([20.0, 40, 60, 80]))


def found(check, rate, beyond, withdrawing=False):
    well = Flowing("W1", withdrawing, np.resize(rate, 8), np.full(8, 100.0), deciding_day=80)
    pressure = 100 + np.array(beyond) * (-1 if withdrawing else 1)
    breach = check(STEPS, well, pressure, np.full(8, 100.0))
    return breach and (breach.days, breach.excess, breach.brief)


@pytest.mark.parametrize("withdrawing", [False, True])
@pytest.mark.parametrize(
    ("rate", "beyond", "expected"),
    [
        ([9], [0, 0, 5, 5, 0, 0, 0, 0], None),
        ([9], [0, 0, 5, 7, 5, 0, 0, 0], (30, 7, False)),
        ([9], [5, 0, 5, 0, 5, 0, 0, 0], (30, 5, False)),
        ([9, 9, 9, 9, 0, 0, 0, 0], [0, 0, 0, 5, 9, 9, 9, 9], (10, 5, True)),
        ([9, 9, 9, 0], [5, 5, 0, 0, 0, 0, 0, 0], (20, 5, True)),
        ([9], [0.9] * 8, None),
        ([9], [-30] * 8, None),
        ([0.01], [5] * 8, None),
    ],
    ids=[
        "one report step",
        "more",
        "on and off",
        "last step",
        "most of a phase",
        "slack",
        "within",
        "trifle",
    ],
)
def test_a_thp_limit_may_be_passed_for_one_report_step(rate, beyond, expected, withdrawing):
    assert found(thp_breach, rate, beyond, withdrawing) == expected


@pytest.mark.parametrize("withdrawing", [False, True])
@pytest.mark.parametrize(
    ("rate", "beyond", "expected"),
    [
        ([9], [0, 2.1, 0, 0, 0, 0, 0, 0], (10, 2.1, False)),
        ([9], [1.9] * 8, None),
        ([9, 0], [-30, 30] * 4, None),
    ],
    ids=["one time step", "within 2%", "only while shut"],
)
def test_a_bhp_limit_may_be_passed_by_two_percent(rate, beyond, expected, withdrawing):
    assert found(bhp_breach, rate, beyond, withdrawing) == expected


@pytest.mark.parametrize(
    ("rate", "bhp", "expected"),
    [
        ([90, 30, 1, 0, 20, 0, 20, 0], [100, 104, 105, 105, 115.5, 108, 110, 109], (20, 10, False)),
        ([90, 30, 1, 0, 90, 30, 1, 0], [100, 104, 105, 130] * 2, None),
        ([90, 30, 1, 0, 20, 0, 0, 0], [100, 104, 105, 105, 107, 0, 0, 0], None),
        ([90, 30, 1, 0, 0.1, 0, 0, 0], [100, 104, 105, 105, 115, 0, 0, 0], None),
        ([90, 60, 30, 0, 90, 60, 30, 0], [80, 90, 95, 95, 103, 104, 105, 105], None),
    ],
    ids=["pushed in", "a second cycle", "within 2%", "trifle", "wider tubing, and never still"],
)
def test_an_injectors_bhp_shows_a_thp_that_flow_prints_as_its_limit(rate, bhp, expected):
    well = Flowing("W1", False, np.array(rate), np.full(8, 100.0), deciding_day=80)
    limit = np.full(8, 100.0)
    breach = unreported_thp_breach(STEPS, well, np.array(bhp), limit, limit)
    assert (breach and (breach.days, breach.excess, breach.brief)) == expected


def test_a_shut_well_has_the_date_of_its_time_step():
    log = (
        "Report step  0/3 at day 0/9, date = 01-Apr-2026\nWell V1 will be shut as it can not operate.\n"
        "Report step  1/3 at day 3/9, date = 04-Apr-2026\n"
        "Starting time step 1, stepsize 1 days, at day 4/6, date = 05-Apr-2026\n"
        "Well W1 will be shut as it can not operate.\nWell W2 will be shut due to economic limit\n"
        "Report step  2/3 at day 6/9, date = 07-Apr-2026\n"
    )
    assert [(well.name, well.date) for well in flowlog.shut_wells(log, 1)] == [("W1", "2026-04-05")]
