from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.evaluation.designs import design
from wellfront.evaluation.front import Point
from wellfront.evaluation.picks import Standing, hypervolume_curve, rank, standings_of
from wellfront.model.goals import Goals
from wellfront.model.outcome import Breach

POINTS = {
    "baseline": (100, 100),
    "a": (80, 90),
    "b": (84, 99),
    "c": (90, 101),
    "d": (99, 103),
    "e": (108, 104),
}


def ranked(points, marked=()):
    return rank({name: Standing(Point(*point), name not in marked) for name, point in points.items()})


def test_the_three_picks():
    assert ranked(POINTS).picks == {"best": "d", "shortest": "c", "knee": "b"}


def test_the_next_design_takes_a_marked_ones_place():
    assert ranked(POINTS, "cd").picks == {"best": "baseline", "shortest": "baseline", "knee": "b"}


def test_where_nothing_qualifies_the_pick_is_none_and_has_a_reason():
    found = ranked(POINTS, ("baseline", *"cde"))
    assert found.picks == {"best": "b", "shortest": None, "knee": "a"}
    assert list(found.missing) == ["shortest"]
    assert found.hypervolume == pytest.approx((110 - 84) * (99 - 95))


@given(st.lists(st.tuples(st.integers(70, 120), st.integers(90, 112), st.booleans()), max_size=20))
def test_picks_agree_with_a_search_through_every_design(rows):
    points = {"baseline": (100, 100)} | {f"d{n}": row[:2] for n, row in enumerate(rows)}
    marked = [f"d{n}" for n, row in enumerate(rows) if row[2]]
    free = [point for name, point in points.items() if name not in marked]
    found = ranked(points, marked)
    assert not set(found.front) & set(marked)
    assert points[found.picks["best"]][1] == max(benefit for cost, benefit in free if cost <= 100)
    assert points[found.picks["shortest"]][0] == min(cost for cost, benefit in free if benefit >= 100)


def test_the_curve_passes_over_designs_that_cannot_be_picked():
    designs = [
        design("baseline"),
        design("d001", 90, 150, beyond_bhp_limit=(Breach("W1", 1, 9),)),
        design("d002", 90, 150, margin=-1),
        design("d003", 90, 105),
    ]
    assert hypervolume_curve(designs) == pytest.approx([50, 50, 50, 200])


def test_the_best_of_each_count_the_highest_npv_and_the_cheapest_on_target():
    table = {  # wells, cost and capacity
        "baseline": (3, 30, 100),
        "d001": (1, 10, 60),
        "d002": (2, 18, 85),
        "d003": (2, 21, 96),
        "d004": (3, 33, 104),
    }
    designs = [replace(design(name, *row[1:]), well_count=row[0]) for name, row in table.items()]
    goals = Goals(priced=True, optional_wells=True, capacity_value=0.5, target_capacity=80)
    ranking = rank(standings_of(designs), goals)
    assert ranking.by_well_count == {1: "d001", 2: "d003", 3: "d004"}
    assert (ranking.picks["npv"], ranking.picks["target"]) == ("d003", "d002")  # 0.5 × 96 - 21 = 27
    beyond = rank(standings_of(designs), replace(goals, target_capacity=5e6))
    assert beyond.picks["target"] is None
    assert "none reaches 5 million m³" in beyond.missing["target"]
