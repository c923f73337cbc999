"""Wells that turn, against minimum curvature and the driller's formulas for a toolface."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.study.test_study_file import load
from wellfront import InputError
from wellfront.model.plan import Plan, Section
from wellfront.study.space import Space
from wellfront.wells.arcs import minimum_curvature
from wellfront.wells.geometry import stations, survey
from wellfront.wire.wells import plan_from, plan_to

TOOLFACES = st.none() | st.floats(-360, 360)
SECTIONS = st.builds(Section, st.floats(1, 500), st.just(0.0) | st.floats(0.1, 9), TOOLFACES)
PLANS = st.builds(
    Plan, st.just((5e5, 6e6, -30)), st.floats(0, 360), st.lists(SECTIONS, min_size=1, max_size=5).map(tuple)
)


@given(PLANS)
def test_minimum_curvature_through_its_stations_gives_the_same_path(plan):
    rows = survey(plan, 30)
    again = minimum_curvature(rows[:, 0], rows[:, 4], rows[:, 5]) + plan.wellhead
    assert np.abs(again - rows[:, 1:4]).max() < 1e-3
    assert plan.toe_depth == pytest.approx(again[-1, 2], abs=1e-3)
    assert plan_from(plan_to(plan)) == plan


@given(st.floats(5, 120), st.floats(0, 360), st.floats(0, 360), st.floats(1, 50))
def test_a_toolface_builds_and_turns_as_the_spherical_triangle_says(tilt, azimuth, toolface, dogleg):
    plan = Plan((0, 0, 0), azimuth, (Section(100), Section(10 * tilt, 3), Section(10 * dogleg, 3, toolface)))
    i, t, d = map(math.radians, (tilt, toolface, dogleg))
    inclination = math.acos(math.cos(i) * math.cos(d) - math.sin(i) * math.sin(d) * math.cos(t))
    turn = math.atan2(
        math.sin(t) * math.sin(d), math.sin(i) * math.cos(d) + math.cos(i) * math.sin(d) * math.cos(t)
    )
    toe = stations(plan, np.array([plan.length]))[0]
    assert toe[4] == pytest.approx(math.degrees(inclination), abs=1e-4)
    assert math.sin(inclination) * math.sin((math.radians(toe[5] - azimuth) - turn) / 2) == pytest.approx(
        0, abs=1e-6
    )


def test_from_the_vertical_a_toolface_counts_from_the_azimuth():
    plan = Plan((0, 0, 0), 30, (Section(100), Section(900, 3, 60)))
    radius = 1800 / math.pi
    assert stations(plan, np.array([1000.0]))[0] == pytest.approx([1000, radius, 0, 100 + radius, 90, 90])


@given(PLANS, st.floats(1, 170))
def test_the_steepest_angle_and_the_length_above_one_are_those_of_dense_stations(plan, angle):
    inclination = stations(plan, np.linspace(0, plan.length, 20_001))[:, 4]
    assert plan.max_inclination == pytest.approx(inclination.max(), abs=0.05)
    steeper = [np.mean(inclination > angle + doubt) * plan.length for doubt in (1e-6, -1e-6)]
    assert steeper[0] - 1 <= plan.length_above(angle) <= steeper[1] + 1


def test_a_toolface_is_a_parameter_whose_range_may_cross_the_high_side(tmp_path):
    turn = "{length: 300, dls: 3, toolface: {min: -60, max: 60, baseline: 0}}"
    well = Space(load(tmp_path, "W2,", f"W2, sections: [{{length: 400}}, {turn}],")).wells["W2"]
    assert well.free == ["toolface2", "azimuth"]
    assert well.plan(well.values(np.array([0.25, 0]))).sections[1] == Section(300, 3, 330)


@pytest.mark.parametrize(
    ("section", "words"),
    [
        ("toolface: 40", "a straight section has no toolface"),
        ("dls: -3, toolface: 40", "A toolface of 180 drops"),
    ],
)
def test_a_toolface_needs_a_dogleg_that_is_not_negative(tmp_path, section, words):
    with pytest.raises(InputError, match=words):
        load(tmp_path, "W2,", f"W2, sections: [{{length: 700, {section}}}],")
