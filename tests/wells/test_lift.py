"""Lift tables, as they are written into a deck, against pyrestoolbox and closed forms."""

import csv
import math

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from tests.support import DECK, EXAMPLES, edited, shared
from wellfront import InputError
from wellfront.deck.facts import read_facts
from wellfront.deck.lift_tables import lift_tables
from wellfront.deck.reader import read_deck
from wellfront.model.connection import Connection
from wellfront.model.forecast import NewWell
from wellfront.model.study import Operation
from wellfront.model.tubing import Extent, Tubing
from wellfront.wells.gas import HYDROGEN
from wellfront.wells.lift import bottom_pressure

PHASES = [{"mode": "inject", "days": 1, "measure": True}, {"mode": "withdraw", "days": 1, "verify": True}]
OPERATION = Operation(phases=PHASES, injection={"max_bhp": 100})
PVDG = DECK[DECK.index("PVDG") : DECK.index("DENSITY")]


def facts_of(text, folder):
    (folder / "GAS.DATA").write_text(text)
    return read_facts(read_deck(folder / "GAS.DATA"))


def read_back(facts, length, depth, **tubing):
    """BHP by THP and rate, in metric units and between the table's points as Flow finds it, for each mode."""
    extent, cell = Extent(length=length, head_depth=0, toe_depth=depth), Connection(1, 1, 1, 1, 1, "Z")
    well = NewWell(name="W", diameter=0.3, connections=[cell], tubing=tubing, extent=extent)
    tables, units = {}, facts.units
    for keyword, mode, axes, indices in zip(
        lift_tables(OPERATION, [well], facts), ("production", "injection"), (6, 3), (4, 1), strict=True
    ):
        head, rates, thp, *rest = keyword.records()
        assert float(head[1]) * units.length == pytest.approx(depth, abs=0.01)
        values = np.array([row[indices:] for row in rest[axes - 3 :]], float) * units.pressure
        points = np.array(thp, float) * units.pressure, np.array(rates, float) * units.gas
        tables[mode] = RegularGridInterpolator(points, values)
    return tables


def hall_yarborough(bar, celsius):
    """z of a gas of gravity 0.6, on Sutton's pseudo-critical values."""
    t, p = 352.26 / (1.8 * celsius + 491.67), 14.5038 * bar / 676.904
    a = 0.06125 * t * math.exp(-1.2 * (1 - t) ** 2)
    y = np.linspace(1e-6, 0.5, 200_001)
    f = (y + y**2 + y**3 - y**4) / (1 - y) ** 3 - (14.76 * t - 9.76 * t**2 + 4.58 * t**3) * y**2
    f += (90.7 * t - 242.2 * t**2 + 42.4 * t**3) * y ** (2.18 + 2.82 * t)
    return a * p / np.interp(a * p, f, y)


def worst_miss(facts):
    misses = []
    with shared("cases/lift/expected.csv").open() as file:
        for row in csv.DictReader(file):
            length, depth, bore, thp, rate, bhp = (
                float(row[key])
                for key in (
                    "md_m",
                    "tvd_m",
                    "tubing_id_m",
                    "thp_bara",
                    "rate_sm3_per_day",
                    "bhp_pyrestoolbox_bara",
                )
            )
            tables = read_back(facts, length, depth, diameter=bore, bottom_temperature=30)
            misses.append(abs(float(tables[row["mode"]]((thp, rate))) - bhp))
    assert len(misses) == 96
    return max(misses)


@pytest.mark.parametrize("units", ["METRIC", "FIELD"])
def test_the_tables_match_pyrestoolbox_for_a_deck_with_its_gas(tmp_path, units):
    psi, per_mscf, pounds = (14.5038, 178.1076, 0.062428) if units == "FIELD" else (1, 1, 1)
    rows = ""
    for bar in (5, 20, 40, 60, 80, 100, 130):
        factor = hall_yarborough(bar, 30) * 1.01325 / bar * 303.15 / 288.706
        rows += f" {bar * psi} {factor * per_mscf} {0.011 + 3e-5 * bar}\n"
    text = edited(DECK, "METRIC", units, PVDG, f"PVDG\n{rows}/\n", "1030 0.73", f"1030 {0.7337 * pounds}")
    assert worst_miss(facts_of(text, tmp_path)) < 0.2


def test_they_match_it_with_the_domes_gas_too():
    assert worst_miss(read_facts(read_deck(EXAMPLES / "dome/DOME.DATA"))) < 0.2


def test_a_still_column_of_ideal_gas_follows_the_barometric_formula(tmp_path):
    gas = facts_of(DECK, tmp_path).gas()  # 0.73 kg/m³ for each bar
    tubing = Tubing(diameter=0.1, head_temperature=40, bottom_temperature=40)
    extent = Extent(length=3000, head_depth=-20, toe_depth=1980)
    found = bottom_pressure(gas, tubing, extent, np.array(60.0), np.array(0.0))
    assert found == pytest.approx(60 * math.exp(0.73e-5 * 9.80665 * 2000), abs=0.05)


def test_hydrogen_has_the_density_that_nist_gives():
    found = HYDROGEN.density(np.array([100.0, 200.0]), 26.85, 26.85)
    assert found == pytest.approx([7.6254, 14.408], rel=0.015)
    assert read_facts(read_deck(shared("cases/decks/H2STORE_GW_NODIS.DATA"))).gas() == HYDROGEN


def test_a_wet_gas_is_taken_at_its_driest(tmp_path):
    pvtg = "PVTG\n 20 1e-4 0.051 0.012\n 0 0.05 0.011 /\n 80 2e-4 0.013 0.014\n 0 0.0125 0.013 /\n/\n"
    gas = facts_of(edited(DECK, PVDG, pvtg), tmp_path).gas()
    assert (gas.pressures, gas.volume_factors, gas.viscosities) == ((20, 80), (0.05, 0.0125), (0.011, 0.013))


def test_a_deck_that_does_not_give_the_density_is_told_so(tmp_path):
    with pytest.raises(InputError, match=r"GAS\.DATA:\d+: tubing needs the gas's density"):
        facts_of(edited(DECK, "1030 0.73", "1030 1*"), tmp_path).gas()
