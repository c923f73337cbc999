"""The MWD error model and the separation factor, against ISCWSA's published values and welleng."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.wells.iscwsa import (
    OFFSET_RADIUS,
    RULE,
    in_welleng,
    standard_wells,
    surveyed,
    table,
    wellbore,
    wellengs_factors,
)
from wellfront.model.plan import Plan, Section
from wellfront.wells.error_model import covariances, site_of
from wellfront.wells.geometry import polyline, stations
from wellfront.wells.separation import FACTOR, MD, Wellbore, factors, least_factor

OFFSETS = [f"{n:02}" for n in range(1, 12)]
_ENTRIES = {"ee": (0, 0), "nn": (1, 1), "vv": (2, 2), "ne": (0, 1), "ev": (0, 2), "nv": (1, 2)}


@pytest.mark.parametrize("revision", ["4", "5.1"])
def test_the_published_covariances(revision):
    rows = np.array([list(map(float, row.values())) for row in table("error_model_survey")])
    rule = RULE.model_copy(update={"dip": 72, "declination": -4, "revision": revision})
    found = covariances(surveyed(*rows[:, :3].T, np.zeros(3)), site_of(rule))
    published = [row for row in table("error_model_expected_cov") if row["revision"] == revision]
    assert len(published) == 4
    for row in published:
        matrix = found[list(rows[:, 0]).index(float(row["md_m"]))]
        expected = [float(row[key]) for key in _ENTRIES]
        assert [matrix[at] for at in _ENTRIES.values()] == pytest.approx(expected, rel=1e-3, abs=1e-4)


def pair(offset):
    """Offset 10 is a sidetrack, so the errors of both wells start at its kick-off."""
    wells = standard_wells()
    reference = wells["ref"][wells["ref"][:, 0] >= wells[offset][0, 0]]
    return wellbore(reference), wellbore(wells[offset])


@pytest.mark.parametrize("offset", OFFSETS)
def test_the_published_factors(offset):
    reference, other = pair(offset)
    rows = factors(reference, other, reference.station_md)
    published = next(row for row in table("clearance_expected_min_sf") if row["offset"] == offset)
    # Its distances are rounded to a centimetre, which is 0.0003 of a factor.
    assert rows[:, FACTOR].min() == pytest.approx(float(published["min_sf"]), rel=0.01, abs=3e-4)
    assert rows[rows[:, FACTOR].argmin(), MD] == float(published["at_ref_md_m"])


@pytest.mark.parametrize("offset", OFFSETS)
def test_the_minima_between_stations_are_wellengs(offset):
    expected = next(row for row in table("welleng_check") if row["offset"] == offset)
    least = least_factor(*pair(offset))
    assert least[FACTOR] == pytest.approx(
        float(expected["welleng_min_sf_between_stations"]), rel=0.01, abs=1e-3
    )


def turning(east, azimuth, kick_off, toolface):
    return Plan(
        (east, 0, 0), azimuth, (Section(kick_off), Section(300, 4), Section(300, 3, toolface), Section(400))
    )


NEIGHBOURS = st.builds(turning, st.floats(3, 60), st.floats(0, 360), st.floats(100, 400), st.floats(0, 360))
REFERENCE = turning(0, 80, 250, 40)


@pytest.mark.slow
@pytest.mark.parametrize("revision", ["4", "5.1"])
def test_planned_wells_have_wellengs_least_factor(revision):
    """Sections end at stations here, because welleng joins the stations by single arcs."""
    rule = RULE.model_copy(update={"revision": revision, "declination": 3})
    reference, rng = turning(0, 80, 240, 40), np.random.default_rng(1)
    for _ in range(12):
        other = turning(
            rng.uniform(3, 60), rng.uniform(0, 360), 30 * rng.integers(4, 13), rng.uniform(0, 360)
        )
        ours = [Wellbore.planned(plan, 0.001, site_of(rule)) for plan in (reference, other)]
        theirs = (
            in_welleng(stations(reference, ours[0].station_md), rule),
            in_welleng(stations(other, ours[1].station_md), rule, OFFSET_RADIUS),
        )
        expected = wellengs_factors(*theirs).min()
        at_stations = factors(*ours, ours[0].station_md)[:, FACTOR].min()
        assert at_stations == pytest.approx(wellengs_factors(*theirs, between=False).min(), rel=0.01)
        # welleng misses some shallow dips between stations.
        assert expected - 0.02 * abs(expected) < least_factor(*ours)[FACTOR] < expected + 0.01 * abs(expected)


@given(NEIGHBOURS, st.floats(0, 500))
def test_no_point_has_a_lower_factor_than_the_least(other, from_md):
    reference, offset = (Wellbore.planned(plan, 0.01, site_of(RULE)) for plan in (REFERENCE, other))
    scanned = factors(reference, offset, np.linspace(from_md, REFERENCE.length, 4000))[:, FACTOR].min()
    assert (
        scanned - 0.05 < least_factor(reference, offset, from_md)[FACTOR] < scanned + 1e-3 * max(scanned, 2)
    )
    quick = least_factor(reference, offset, from_md, enough=1.5)[FACTOR]
    assert (quick >= 1.5) == (scanned >= 1.5) or abs(scanned - 1.5) < 0.01


def test_a_drilled_path_has_the_errors_of_the_plan_that_it_follows():
    planned = Wellbore.planned(REFERENCE, 0.001, site_of(RULE))
    drilled = Wellbore.drilled(polyline(REFERENCE), site_of(RULE))
    assert drilled.covariances == pytest.approx(planned.covariances, rel=0.01, abs=0.005)
