import pytest

from wellfront.base.errors import RunError
from wellfront.drafting.cycle import first_cycle
from wellfront.drafting.limits import Guess, Side
from wellfront.drafting.trials import MOST_TRIALS, settle
from wellfront.model.design import Evaluation, Objectives
from wellfront.model.job import JobResult
from wellfront.model.outcome import Breach, Outcome, Profile, WellTotals
from wellfront.model.study import Study

RATE = Guess(1000, "the history's")
CYCLE = first_cycle(Side(RATE, Guess(80, "")), Side(RATE, Guess(30, "")), ["V1"], 50)
WELL = {"name": "W1", "diameter": 0.2, "shape": "vertical", "vertical": 600, "wellhead": (0, 0, 0)}
STUDY = Study(cushion_gas=0, wells=[WELL], operation=CYCLE.operation)


class Faulty:
    """`Runs` whose one new well takes at most 5000 sm³/day, and that has the faults that a test gives it."""

    def __init__(self, breaks=lambda operation: False, error="", others=()):
        self.breaks, self.error, self.others, self.count = breaks, error, others, 0

    def check(self, study):
        return Evaluation((), 600, Objectives(600)), []

    def simulate(self, forecast):
        self.count += 1
        if self.error:
            return JobResult(error=self.error)
        rate = min(forecast.operation.injection.max_rate or 5000, 5000)
        outcome = Outcome(
            measured_gas=1e6 + 168 * rate,
            lowest_gas=1e6,
            measure_day=168,
            profile=Profile((168,), (1e6 + 168 * rate,), injection_rate=(rate,), withdrawal_rate=(0,)),
            wells=(WellTotals("W1", 168 * rate, 168 * rate, 0), *self.others),
            beyond_bhp_limit=(Breach("W1", 3, 9),) * self.breaks(forecast.operation),
        )
        return JobResult(outcome=outcome)


def test_a_rate_that_alone_holds_the_wells_is_raised_and_the_cushion_gas_leaves_a_tenth():
    trial = settle(Faulty(), STUDY, CYCLE, CYCLE)
    assert trial.study.operation.injection.max_rate > 5000
    assert trial.cycle.injection.rate.first == RATE
    assert trial.study.cushion_gas == 1e6 + 0.1 * 168 * 5000


def test_a_rate_is_not_raised_at_the_price_of_a_mark():
    runs = Faulty(breaks=lambda operation: operation.injection.max_rate > 1000)
    assert settle(runs, STUDY, CYCLE, CYCLE).study.operation.injection.max_rate == 1000


def test_a_baseline_that_is_marked_under_any_rate_limit_goes_on_bhp_alone():
    runs = Faulty(breaks=lambda operation: operation.injection.max_rate is not None)
    trial = settle(runs, STUDY, CYCLE, CYCLE)
    assert (trial.study.operation.injection.max_rate, trial.baseline.beyond_bhp_limit) == (None, ())


def test_a_venting_well_joins_the_cycle_and_a_watered_one_only_injects():
    runs = Faulty(others=(WellTotals("V1", 0, 0, 500), WellTotals("P1", 0, 1e5, 0)))
    study = settle(runs, STUDY, CYCLE, CYCLE).study
    assert study.operation.storage_wells.names == ("V1", "P1")
    assert [(well.name, well.withdrawal.min_bhp > 80) for well in study.old_wells] == [("V1", True)]


def test_flows_error_is_told_when_every_trial_fails():
    runs = Faulty(error="Flow says: no.")
    with pytest.raises(RunError, match="Flow says: no"):
        settle(runs, STUDY, CYCLE, CYCLE)
    assert 1 < runs.count <= MOST_TRIALS
