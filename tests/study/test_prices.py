"""The keys for prices, optional wells and deliverability."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.study.test_study_file import load
from tests.support import STUDY, line_of
from wellfront import InputError
from wellfront.evaluation import prices
from wellfront.model.economics import Value
from wellfront.model.plan import Plan, Section
from wellfront.model.study import Study
from wellfront.study.space import Space
from wellfront.v1.study_pb2 import StudySpec
from wellfront.wire.messages import from_message, to_message

TOP = "clearance: 10"
PRICED = """cost:
  well: 2e6
  metre: 304.8/ft
  inclined: [{above: 30, metre: 1500}, {above: 60 deg, metre: 4000}]
  pad: 5e6
  pads: [{name: B, price: 1e6}]"""
# 300 m down, 90° of build over 900 m, and 200 m level.
HORIZONTAL = Plan((0, 0, 0), 40, (Section(300), Section(900, 3), Section(200)))


def test_each_metre_has_the_price_of_its_inclination_and_a_well_may_have_its_own(tmp_path):
    study = load(tmp_path, TOP, PRICED, "W2, pad: A", "W2, pad: B, cost: {metre: 10}")
    first, second = (prices.of_well(study.cost, well, HORIZONTAL) for well in study.wells)
    assert first == pytest.approx(2e6 + 600 * 1000 + 300 * 1500 + 500 * 4000)
    assert second == pytest.approx(2e6 + 1400 * 10)
    assert from_message(Study, to_message(study, StudySpec())) == study


def test_a_pad_is_paid_once_if_any_of_its_wells_is_drilled(tmp_path):
    third = "  - {name: W3, pad: B, wellhead: [900, 400, 0], azimuth: 90}\noperation:"
    study = load(tmp_path, TOP, PRICED, "operation:", third)
    paid = [prices.of_pads(study, names) for names in (["W1"], ["W1", "W2"], ["W3"], ["W2", "W3"])]
    assert paid == [5e6, 5e6, 1e6, 6e6]


@given(st.just(0.0) | st.floats(1e-6, 0.5), st.integers(1, 60))
def test_the_present_value_is_the_sum_of_the_discounted_years(rate, years):
    expected = sum(0.04 / (1 + rate) ** year for year in range(1, years + 1))
    assert Value(capacity=0.04, discount_rate=rate, years=years).present_value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("cost: {well: -2e6}", "well: -2e6 is too small. Give 0 or more."),
        ("cost: {well: 2M}", "well: '2M' is not a number"),
        ("cost: {metre: '1,500'}", "the comma in '1,500' is ambiguous"),
        ("cost: {metre: 1500 m}", "is a length, and a price for a length is expected"),
        ("cost: {meter: 1500}", "Did you mean 'metre'?"),
        ("cost: {well: 0, metre: 0}", "W1 would cost nothing"),
        ("cost: {well: 1, pads: [{name: Z, price: 1}]}", "no well is on pad 'Z'. The pads are: A."),
        ("cost: {well: 1, inclined: [{above: 60, metre: 2}, {above: 30, metre: 1}]}", "the angles must rise"),
        ("value: {capacity: 0.04, discount_rate: 8%, years: 20}", "a net present value needs prices"),
        ("value: {capacity: 0.04, discount_rate: 8, years: 20}", "8 is 800% a year. Write 8% or 0.08."),
        ("min_deliverability: {rate: 4e6, after: 50}", "after: 50 is too large"),
        ("min_deliverability: {after: 0.5}", "min_deliverability.rate is missing"),
    ],
)
def test_a_wrong_price_or_rule_is_told_at_its_line(tmp_path, keys, words):
    with pytest.raises(InputError) as raised:
        load(tmp_path, TOP, keys)
    assert f"study.yaml:{line_of(STUDY, TOP)}: " in str(raised.value)
    assert words in str(raised.value)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (("W1,", "W1, cost: {well: 1},"), "the study has no prices"),
        (("W1,", "W1, cost: {pad: 1},"), "pad is no price of one well"),
        (("W1,", "W1, in_baseline: no, optional: no,"), "a well that is not in the baseline is optional"),
        (("diameter: 0.2", "diameter: 0.2\n  in_baseline: false"), "no well is in the baseline"),
    ],
)
def test_a_wrong_key_of_a_well_is_told(tmp_path, changes, words):
    with pytest.raises(InputError, match=words):
        load(tmp_path, *changes)


@pytest.fixture(scope="module")
def space(tmp_path_factory):
    changes = ("W1,", "W1, optional: true,", "W2,", "W2, in_baseline: false,")
    return Space(load(tmp_path_factory.mktemp("space"), *changes))


@given(st.lists(st.floats(0, 1), min_size=24, max_size=24))
def test_every_point_is_a_design_with_a_well_and_leads_back_to_it(space, coordinates):
    point, elsewhere = np.split(np.array(coordinates), 2)
    design = space.design(point)
    assert design
    assert space.design(space.point(design, near=elsewhere)) == design


def test_a_given_design_has_only_the_optional_wells_that_it_names(space):
    assert list(space.baseline) == ["W1"]
    assert space.given({"W2": {"hold": 60}}, "mine.yaml") == {"W2": space.wells["W2"].baseline | {"hold": 60}}
    with pytest.raises(InputError, match=r"mine\.yaml: every well is optional, and the design names none"):
        space.given({}, "mine.yaml")
