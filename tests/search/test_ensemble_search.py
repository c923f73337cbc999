"""The search over realisations, on results that follow from the connections, with no forecast run."""

import copy
from dataclasses import replace

import numpy as np
import pytest

from tests.local_geometry import LocalStudy
from tests.search import judges
from tests.support import DECK, ROW, edited, write_field
from wellfront.evaluation.front import percent
from wellfront.model.design import Objectives
from wellfront.model.trial import Constraints, Trial
from wellfront.search.ensemble.search import GuidedEnsemble
from wellfront.search.ensemble.surrogate import Pairs, Surrogate
from wellfront.search.problem import with_realisations

pytestmark = pytest.mark.slow

# The first realisation alone has a sweet spot in the west. In all the others the east is better.
ROWS = {"a": " 9 9 9 9 9 2 2 2 2 2 2 2\n", "b": ROW, "c": " 1 1 1 1 1 2 5 5 5 5 5 5\n", "d": ROW}
TOPS = {"a": 600, "b": 594, "c": 603, "d": 606}


@pytest.fixture(scope="module")
def members(tmp_path_factory):
    found = {}
    for name, row in ROWS.items():
        deck = edited(DECK.replace(ROW, row), "96*600", f"96*{TOPS[name]}")
        found[name] = LocalStudy.load(write_field(tmp_path_factory.mktemp(name), deck))
    return found


@pytest.fixture(scope="module")
def ready(members):
    searched = {name: (member.planner, lambda: "history") for name, member in members.items()}
    search = GuidedEnsemble(with_realisations(members["a"].problem(), searched, held_out=1))
    search.prepare()
    return search


def run(search, members, budget, verdict=True):
    """The trials, and every proposal. `verdict` is that of the realisations held out."""
    trials, proposals = [], []
    design, names = members["a"].planner.space.baseline, list(members)
    while True:
        at = next((n for n, trial in enumerate(trials) if trial.design == design), len(trials))
        runs = dict(trials[at].runs) if trials[at:] else {}
        for name in names:
            assert name not in runs
            wells = members[name].planner.assess(design, None)[0].wells
            objectives = Objectives(sum(well.length for well in wells), judges.benefit(wells))
            number = sum(len(trial.runs) for trial in trials) + names.index(name)
            runs[name] = Trial(design, objectives, Constraints((10.0,), (False,)), number=number)
        trials[at : at + 1] = [replace(runs[names[0]], runs=runs)]
        if proposals and proposals[-1].to_prove:
            trials[at] = replace(trials[at], loses_nothing=verdict)
        proposal = search.propose_runs(trials, budget - sum(len(trial.runs) for trial in trials))
        if not proposal:
            return trials, proposals
        proposals.append(proposal)
        design, names = proposal.design, list(proposal.realisations)


def gains(trial, baseline):
    pairs = ((run, baseline.runs[name]) for name, run in trial.runs.items())
    return np.array([percent(own.objectives.benefit, base.objectives.benefit) for own, base in pairs])


@pytest.fixture(scope="module")
def searched(ready, members):
    return run(copy.copy(ready), members, 30)


def test_single_runs_come_first_and_whole_finalists_last_within_the_budget(searched):
    trials, proposals = searched
    assert sum(len(trial.runs) for trial in trials) <= 30
    assert [len(proposal.realisations) for proposal in proposals[:14]] == [1] * 14
    assert sum(len(trial.runs) == 4 for trial in trials[1:]) >= 2


def test_the_best_finalist_goes_where_most_realisations_are_good(searched, members):
    baseline, *others = searched[0]
    whole = [t for t in others if len(t.runs) == 4 and t.objectives.cost <= baseline.objectives.cost]
    best = max(whole, key=lambda trial: gains(trial, baseline).mean())
    wells = members["b"].planner.assess(best.design, None)[0].wells
    assert gains(best, baseline).mean() > 5
    assert max(well.connections[-1].i for well in wells) >= 8


def test_a_first_finalist_that_fails_its_proof_is_followed_by_one_that_gains_more(ready, members):
    trials, proposals = run(copy.copy(ready), members, 30, verdict=False)
    (first,) = (proposal for proposal in proposals if proposal.to_prove)
    by_design = {str(trial.design): trial for trial in trials}
    failed, second = by_design[str(first.design)], by_design[str(proposals[-1].design)]
    assert gains(second, trials[0]).mean() > gains(failed, trials[0]).mean()
    assert second.objectives.cost < trials[0].objectives.cost


def test_estimates_are_within_their_stated_error(ready, searched, members):
    trials, _ = searched
    for trial, estimate in zip(trials, copy.copy(ready).estimates(trials), strict=True):
        truth = []
        for name, member in members.items():
            benefit = judges.benefit(member.planner.assess(trial.design, None)[0].wells)
            truth.append(percent(benefit, trials[0].runs[name].objectives.benefit))
        assert abs(estimate.gain_percent - np.mean(truth)) <= 2 * estimate.error + 1e-6


def test_the_surrogate_learns_a_slope_that_its_prior_has_wrong():
    rng = np.random.default_rng(0)
    features = np.zeros((24, 6))
    features[:, 0] = rng.uniform(-0.2, 0.2, 24)
    pairs = Pairs(1 + np.arange(24) // 4, np.arange(24) % 4, features)
    surrogate = Surrogate(pairs, 15 * features[:, 0], np.eye(7))
    new = Pairs(np.array([7]), np.array([0]), np.array([[0.1, 0, 0, 0, 0, 0]]))
    mean, covariance = surrogate.predict(new, np.eye(8))
    assert (mean[0], surrogate.coefficients[0]) == (pytest.approx(1.5, abs=0.02), pytest.approx(15, abs=0.2))
    assert covariance[0, 0] ** 0.5 < 0.1
