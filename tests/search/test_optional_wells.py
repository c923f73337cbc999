"""Searches that may leave wells out, with results that follow from the connections."""

import itertools

import pytest

from tests.local_geometry import LocalStudy
from tests.search.judges import benefit
from tests.support import STUDY, edited, write_field
from wellfront.evaluation.front import pareto
from wellfront.model.trial import Constraints
from wellfront.search.guided.search import Guided
from wellfront.search.nsga2 import Nsga2
from wellfront.search.standing import point_of

HEADS = {"W1": (150, 150), "W2": (350, 650), "W3": (550, 150), "W4": (750, 650), "W5": (1150, 350)}


def study_of(local, folder, keys="", vertical="660", candidates=()):
    """Five vertical wells, in rock that improves eastwards. The last two share a pad."""
    wells = ""
    for name, (east, north) in HEADS.items():
        pad = "B" if name in ("W4", "W5") else "A"
        wells += f"  - {{name: {name}, pad: {pad}, wellhead: [{east}, {north}, 0], "
        wells += f"in_baseline: {name not in candidates}}}\n"
    defaults = f"well_defaults: {{shape: vertical, diameter: 0.2, optional: true, vertical: {vertical}}}\n"
    text = (
        STUDY[: STUDY.index("well_defaults")]
        + defaults
        + "wells:\n"
        + wells
        + STUDY[STUDY.index("operation") :]
    )
    text = edited(text, "clearance: 10", f"cost: {{well: 1000, metre: 1{keys}}}")
    return LocalStudy.load(write_field(folder, study=text), local.planner.geometry)


def needing(least):
    return lambda wells: (benefit(wells), Constraints((benefit(wells) - least,)))


def front_of(trials):
    feasible = [trial for trial in trials if trial.feasible]
    return [feasible[n] for n in pareto(list(map(point_of, feasible)))]


def every_subset(study, judge):
    subsets = [names for count in range(1, 6) for names in itertools.combinations(HEADS, count)]
    return [
        study.trial(study.planner.space.given({name: {} for name in names}, ""), judge) for names in subsets
    ]


def test_guided_finds_the_front_that_the_enumeration_of_every_subset_gives(local, tmp_path):
    study = study_of(local, tmp_path)
    found = front_of(study.run(Guided(study.problem()), needing(0), 10))
    assert [list(trial.design) for trial in found] == [
        list(trial.design) for trial in front_of(every_subset(study, needing(0)))
    ]


def test_it_finds_that_a_dear_pad_is_better_left_out(local, tmp_path):
    study = study_of(local, tmp_path, ", pads: [{name: B, price: 9000}]")
    found = front_of(study.run(Guided(study.problem()), needing(0), 14))
    assert ["W1", "W2", "W3"] in [list(trial.design) for trial in found]
    assert found[-1].objectives.cost == 5 * 1660 + 9000


def test_it_spends_little_on_counts_that_cannot_pass(local, tmp_path):
    study = study_of(local, tmp_path, vertical="{min: 610, max: 660, baseline: 660}")
    most_with_two = max(t.objectives.benefit for t in every_subset(study, needing(0)) if len(t.design) == 2)
    trials = study.run(Guided(study.problem()), needing(1.01 * most_with_two), 16)
    assert sum(len(trial.design) <= 2 for trial in trials) <= 3
    assert {len(trial.design) for trial in front_of(trials)} == {3, 4, 5}


@pytest.mark.parametrize(("search", "count"), [(Guided, 8), (Nsga2, 45)])
def test_candidates_are_added_where_the_baseline_misses_a_second_margin(local, tmp_path, search, count):
    study = study_of(
        local, tmp_path, "", "{min: 610, max: 660, baseline: 640}", candidates=("W3", "W4", "W5")
    )
    least = 1.3 * study.trial(study.planner.space.baseline, needing(0)).objectives.benefit

    def judge(wells):
        return benefit(wells), Constraints((5.0, benefit(wells) - least))

    trials = study.run(search(study.problem()), judge, count)
    assert (list(trials[0].design), trials[0].feasible) == (["W1", "W2"], False)
    assert sum(trial.feasible for trial in trials) >= count / 2
