"""Studies with prices and optional wells, with the real services and Flow."""

import csv
import io

import numpy as np
import pytest

from tests.report.browser import opened
from tests.servers.test_ensembles import ENSEMBLE, request, run, write_ensemble
from tests.support import DECK, STUDY, edited, run_flow, write_field
from wellfront.client import reading
from wellfront.report.files import as_csv
from wellfront.v1 import optimizer_pb2 as pb

KEYS = """cushion_gas: 470e6
cost: {well: 2e6, metre: 1500, pad: 1e6}
value: {capacity: 0.01, discount_rate: 0, years: 10}
min_deliverability: {rate: 1e4, after: 50%}"""
OPTIONAL = ("cushion_gas: 470e6", KEYS, "diameter: 0.2", "diameter: 0.2\n  optional: true")
OWN = """WCONINJE
 W1 GAS OPEN BHP 2* 80 /
 W2 GAS OPEN BHP 2* 80 /
/
TSTEP
 2*50 /
WCONPROD
 W1 OPEN BHP 5* 20 /
 W2 OPEN BHP 5* 20 /
/
TSTEP
 2*50 /
"""


def written(files, folder):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return next(folder.glob("*.DATA"))


def test_a_well_that_is_left_out_is_absent_from_the_results_and_the_export(client, tmp_path):
    path = write_field(tmp_path / "field", study=edited(STUDY, *OPTIONAL))
    study, results = run(client, path, budget=7, idempotency_key=str(tmp_path))
    assert [row["wells"] for row in results.by_well_count] == [1, 2], study.message
    one, two = (next(d for d in results.designs if d.id == row["design"]) for row in results.by_well_count)
    assert one.cost == pytest.approx(1e6 + 2e6 + 1500 * one.length)
    assert one.npv == pytest.approx(0.1 * one.capacity - one.cost)
    assert results.by_well_count[1]["added_cost"] == pytest.approx(two.cost - one.cost)
    assert results.picks["npv"] == max(results.front, key=lambda design: design.npv).id

    (absent,) = {"W1", "W2"} - set(one.wells)
    files = client.files(study.id, one.id)
    assert not any(absent in name or f"'{absent}'".encode() in content for name, content in files.items())
    flow = run_flow(written(files, tmp_path / "export"))
    assert flow["FGIP"].max() - 470e6 == pytest.approx(one.capacity, rel=1e-4)
    withdrawing = flow["FGPR"] > 0
    half_way = np.interp(
        one.capacity / 2, flow["FGIP"].max() - flow["FGIP"][withdrawing], flow["FGPR"][withdrawing]
    )
    assert one.deliverability["rate"] == pytest.approx(half_way, rel=1e-3)
    rows = {row["id"]: row for row in csv.DictReader(io.StringIO(as_csv(results).removeprefix("\ufeff")))}
    assert (rows[one.id][f"{absent}.hold"], rows[one.id]["wells"]) == ("", "1")

    (tmp_path / "report.html").write_text(reading.report(client, study.id))
    with opened(tmp_path / "report.html") as page:
        assert page.inner_text("#front-title") == "Capacity against cost"
        page.click(f"#well-counts button:text('{one.id}')")
        assert absent not in page.inner_text("#wells")
        assert f"Design {one.id} empties in" in page.inner_text("#delivery-words")
        page.fill("#wanted", str(two.capacity / 1e6 - 1e-6))
        assert page.inner_text("#reaching").startswith(two.id)

    path.write_text(path.read_text() + f"target_capacity: {two.capacity - 1}\n")
    again, results = run(client, path, idempotency_key=str(tmp_path))
    assert (again.id, results.simulations, results.picks["target"]) == (study.id, 7, two.id)


def test_an_own_schedule_may_name_a_well_that_is_left_out(client, tmp_path):
    phases = edited(STUDY, *OPTIONAL, "max_bhp: 80}", "max_bhp: 80}\n  storage_wells: []")
    dates = "operation: {schedule: own.inc, measure_date: 2026-07-11, verify_date: 2026-10-19}\n"
    capacities = []
    for name, text in (("phases", phases), ("own", phases[: phases.index("operation:")] + dates)):
        path = write_field(tmp_path / name, study=text)
        (path.parent / "own.inc").write_text(OWN)
        given = [{"wells": [{"name": "W1"}]}]
        _, results = run(client, path, algorithm=pb.ALGORITHM_GIVEN, given=given)
        assert list(results.designs[1].wells) == ["W1"]
        capacities.append(results.designs[1].capacity)
    assert capacities[1] == pytest.approx(capacities[0], rel=1e-3)


def test_a_rate_that_the_limits_rule_out_is_told_before_any_simulation(client, tmp_path):
    text = edited(STUDY, *OPTIONAL, "min_bhp: 20", "min_bhp: 20, max_rate: 3000")
    found = client.check(request(client, write_field(tmp_path, study=text), pb.CheckStudyRequest))
    (problem,) = found.problems
    assert "no design can withdraw 10,000 sm³/day: at their max_rate all 3 wells give 9,000" in problem


def test_with_realisations_every_pick_runs_on_all_of_them(client, tmp_path):
    decks = [edited(DECK, "COPY", f"MULTIPLY\n PERMX {factor} /\n/\nCOPY") for factor in (1, 1.1, 0.9)]
    text = edited(ENSEMBLE, *OPTIONAL, "W2,", "W2, in_baseline: false,")
    study, results = run(client, write_ensemble(tmp_path, decks, text), budget=19)
    assert [row["wells"] for row in results.by_well_count] == [1, 2], study.message
    by_id = {design.id: design for design in results.designs}
    assert all(len(by_id[name].realisations) == 3 for name in results.picks.values())
    assert by_id[results.picks["npv"]].npv > by_id["baseline"].npv
