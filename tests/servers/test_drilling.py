"""Turning wells, the separation rule and own lift tables, with the real services and Flow."""

import csv
import io

import numpy as np
import pytest

from tests.deck.test_gas_water import GAS_WATER
from tests.report.browser import opened
from tests.servers.test_ensembles import request, run
from tests.servers.test_well_counts import OWN, written
from tests.support import DECK, EXAMPLES, HISTORY, STUDY, cli, edited, run_flow, write_field
from wellfront.base.archive import contents
from wellfront.client import reading
from wellfront.deck.facts import read_facts
from wellfront.deck.reader import read_deck
from wellfront.model.tubing import Extent, Tubing
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.wells.lift import bottom_pressure

RULE = "separation: {factor: 1.5, field: 50000, dip: 70}"
# The toolface cannot be 0, so whichever design a search picks has a well that turns.
TURN = "{length: {min: 150, max: 260, baseline: 200}, dls: 4, toolface: {min: 20, max: 90, baseline: 60}}"
TURNING = ("W2,", f"W2, sections: [{{length: 330}}, {{length: 200, dls: 4}}, {TURN}],")
OWN_LIMITS = (
    "wells:",
    "  tubing: {diameter: 3 in}\n  injection: {max_thp: 70}\n  withdrawal: {min_thp: 20}\nwells:",
)
TUBING = (
    *("diameter: 0.2", "diameter: 0.2\n  tubing: {diameter: 3 in}"),
    *(
        "max_bhp: 80}",
        "max_bhp: 90, max_thp: 75}\n  storage_wells: []",
        "min_bhp: 20",
        "min_bhp: 10, min_thp: 20",
    ),
)


def problems(client, folder, *changes):
    path = write_field(folder, study=edited(STUDY, *changes))
    return "\n".join(client.check(request(client, path, pb.CheckStudyRequest)).problems)


def test_check_gives_the_least_factor_of_the_dome(stack, tmp_path):
    text = edited((EXAMPLES / "dome/study.yaml").read_text(), "DOME.DATA", str(EXAMPLES / "dome/DOME.DATA"))
    (tmp_path / "study.yaml").write_text(f"{text}{RULE}\n")
    variables = {"WELLFRONT_TOKEN": stack.variables["TOKEN"]}
    done = cli("check", tmp_path / "study.yaml", "--server", stack.address("optimizer"), env=variables)
    assert "has a separation factor of 1.1" in done.stdout  # welleng gives 1.15
    assert "the rule is 1.5. It is measured against, but never picked." in done.stderr
    assert "there is no survey of V1" in done.stderr


def test_slots_that_no_design_can_part_are_told_and_their_top_holes_can_be_exempted(client, tmp_path):
    close = ("[610, 390, 0]", "[590, 406, 0]", "clearance: 10", f"clearance: 3\n{RULE}")
    assert "the slots of W1 and W2 are 4.0 m apart" in problems(client, tmp_path, *close)
    assert not problems(client, tmp_path, *close, "dip: 70", "dip: 70, from_md: 480")


def test_a_study_with_all_three_keeps_the_rule_and_its_export_gives_its_capacity(client, tmp_path):
    rule = edited(RULE, "1.5", "7.5")  # which the baseline's late kick-offs break
    text = edited(STUDY, *TURNING, *OWN_LIMITS, "clearance: 10", rule, "470e6", "480e6")
    path = write_field(tmp_path / "field", edited(DECK, "TSTEP\n 1 /\n", HISTORY), text)
    study, results = run(client, path, budget=4)
    assert study.restarts, "\n".join(study.warnings)
    baseline, *others = results.designs
    assert baseline.separation["factor"] < 7.5 <= min(design.separation["factor"] for design in others)
    assert "separation factor" in baseline.marks[0]
    assert "baseline" not in results.picks.values()

    pick = next(design for design in others if design.id == results.picks["knee"])
    files = client.files(study.id, pick.id)
    flow = run_flow(written(files, tmp_path / "export"))
    assert flow["FGIP"].max() - 480e6 == pytest.approx(pick.capacity, rel=1e-3)
    table = list(csv.DictReader(io.StringIO(files["separation.csv"].decode("utf-8-sig"))))
    assert min(float(row["factor"]) for row in table) == round(pick.separation["factor"], 3)
    azimuths = np.loadtxt(io.BytesIO(files["surveys/W2.csv"]), delimiter=",", skiprows=1)[:, -1]
    assert np.ptp(azimuths) > 1

    (tmp_path / "report.html").write_text(reading.report(client, study.id))
    with opened(tmp_path / "report.html") as page:
        page.select_option("#chosen", "baseline")
        assert "The rule is 7.5, under revision 4" in page.inner_text("#separation-words")
        assert "along its turning track" in page.inner_text("#sections")


def test_all_three_hold_in_each_drawn_realisation_and_in_a_sensitivity_run(client, tmp_path):
    uncertainty = "uncertainty: {rock_correlation: 0.5, range: 400, depth: 3, realisations: 4}"
    text = edited(STUDY, *TURNING, *OWN_LIMITS, "clearance: 10", f"{RULE}\n{uncertainty}", "470e6", "475e6")
    path = write_field(tmp_path / "field", edited(DECK, "TSTEP\n 1 /\n", HISTORY), text)
    study, results = run(client, path, budget=19)
    assert study.state == pb.STUDY_STATE_DONE, study.message
    assert min(design.separation["factor"] for design in results.designs) >= 1.5
    best = next(design for design in results.designs if design.id == results.picks["best"])
    assert best.gain_percent > 0

    files = contents(client.export(study.id, best.id, "draw-4"))
    flow = run_flow(written(files, tmp_path / "export"))
    assert flow["FGIP"].max() - 475e6 == pytest.approx(best.realisations["draw-4"], rel=1e-3)
    assert "separation.csv" in files

    *_, found = client.sensitivity(study.id, [best.id])
    assert found.cases[2].capacity == pytest.approx(best.realisations["draw-1"], rel=0.02)


def test_own_tables_travel_with_the_restart_of_a_gas_water_deck(client, tmp_path):
    text = edited(STUDY, *OWN_LIMITS, "470e6", "340e6")
    path = write_field(tmp_path / "field", GAS_WATER, text)
    study, results = run(client, path, budget=2)
    assert study.state == pb.STUDY_STATE_DONE, study.message
    assert study.restarts, "\n".join(study.warnings)
    flow = run_flow(written(client.files(study.id, "baseline"), tmp_path / "export"))
    measured = flow["FGIP"][np.abs(flow["TIME"] - 300).argmin()]
    assert measured - 340e6 == pytest.approx(results.designs[0].capacity, rel=1e-3)


def test_tubing_is_named_when_a_hydrogen_deck_cannot_take_lift_tables(client, tmp_path):
    deck = edited(GAS_WATER, "UNIFOUT", "UNIFOUT\nH2STORE")
    path = write_field(tmp_path, deck, edited(STUDY, *OWN_LIMITS))
    found = client.check(request(client, path, pb.CheckStudyRequest)).problems
    assert any("H2STORE rules out" in problem and "tubing" in problem for problem in found), found


def test_flow_lifts_a_well_by_its_own_table_in_phases_and_in_an_own_schedule(client, tmp_path):
    wells = STUDY[STUDY.index("  - {name: W1") : STUDY.index("operation")]
    vertical = "  - {name: W1, shape: vertical, vertical: 610, wellhead: [590, 410, 0]}\n"
    text = edited(STUDY, wells, vertical, *TUBING, "470e6", "440e6")
    study, results = run(client, write_field(tmp_path / "phases", study=text), algorithm=pb.ALGORITHM_GIVEN)
    flow = run_flow(written(client.files(study.id, "baseline"), tmp_path / "export"))
    gas = read_facts(read_deck(tmp_path / "phases/TINY.DATA")).gas()
    extent = Extent(length=610, head_depth=0, toe_depth=610)  # the centre of the top cell
    rate = (flow["WGPR", "W1"] - flow["WGIR", "W1"])[1:]
    expected = bottom_pressure(gas, Tubing(diameter=0.0762), extent, np.where(rate > 0, 20.0, 75.0), rate)
    assert flow["WBHP", "W1"][1:] == pytest.approx(expected, abs=0.1)

    dates = "operation: {schedule: own.inc, measure_date: 2026-07-11, verify_date: 2026-10-19}\n"
    own = text[: text.index("operation:")] + dates
    schedule = edited(
        OWN,
        "W1 GAS OPEN BHP 2* 80",
        "W1 GAS OPEN THP 2* 90 75 7",
        "W1 OPEN BHP 5* 20",
        "W1 OPEN THP 5* 10 20 7",
    )
    (tmp_path / "phases/own.inc").write_text(
        "".join(line for line in schedule.splitlines(True) if "W2" not in line)
    )
    assert "the schedule must name the tables of W1" in problems(client, tmp_path / "phases", STUDY, own)
    path = write_field(tmp_path / "phases", study=edited(own, "3 in}", "3 in, table: 7}"))
    _, scheduled = run(client, path, algorithm=pb.ALGORITHM_GIVEN)
    assert scheduled.designs[0].capacity == pytest.approx(results.designs[0].capacity, rel=2e-3)


def test_a_well_that_makes_water_is_told_of(client, tmp_path):
    deck = edited(DECK, "630 50 900 0 900 0", "630 50 625 0 625 0")
    text = edited(STUDY, *TUBING, "470e6", "100e6", "baseline: 130", "baseline: 200")
    _, results = run(client, write_field(tmp_path, deck, text), algorithm=pb.ALGORITHM_GIVEN)
    assert any("water comes up W1, W2" in warning for warning in results.warnings), results.warnings
