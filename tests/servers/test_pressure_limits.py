"""Flow can leave an injector on its BHP limit, far above its THP limit. That must never pass unseen."""

import re
import shutil

import pytest
import yaml

import wellfront
from tests.support import (
    DECK,
    EXAMPLES,
    STUDY,
    baseline,
    cli,
    edited,
    finish,
    optimise,
    request_for,
    shared,
    stand_in,
    write_field,
)
from wellfront.v1 import optimizer_pb2 as pb

# Weightless gas and a lift table without friction, so THP equals BHP.
TABLE = "VFPINJ\n 1 600 GAS THP METRIC BHP /\n 1000 1e7 /\n 10 100 /\n 1 10 10 /\n 2 100 100 /\n"
LIFTED = edited(DECK, "1030 0.73", "1030 0.001", "WELSPECS", TABLE + "WELSPECS")
LIMITED = edited(STUDY, "max_bhp: 80", "max_bhp: 80, max_thp: 70, vfp_table: 1")
PLAIN = ("report_days", "enforce_max_thp: false\n  report_days")
SCHEDULE = (
    "WCONINJE\n 'V1' GAS OPEN BHP 2* 80 /\n 'W1' 'GAS' 'OPEN' 'BHP' 1* 1* 80 70 1 /\n"
    " 'W2' GAS OPEN BHP 2* 80 70 1 /\n/\nTSTEP\n 2*50 /\n"
    "WCONPROD\n '*' OPEN BHP 5* 20 /\n/\nTSTEP\n 2*50 /\n"
)
OWN = STUDY[: STUDY.index("operation")] + (
    "operation: {schedule: own.inc, measure_date: 2026-07-11, verify_date: 2026-10-19}"
)


def test_reek_keeps_its_limit_by_default_and_is_marked_without_that(client, tmp_path):
    study = shutil.copytree(shared("fields/reek"), tmp_path / "reek") / "study.yaml"
    enforced = client.submit(request_for(client, study, algorithm=pb.ALGORITHM_GIVEN)).id
    study.chmod(0o644)
    study.write_text(edited(study.read_text(), *PLAIN))
    status, (plain,) = optimise(client, study, algorithm=pb.ALGORITHM_GIVEN)
    assert (plain.length, plain.capacity / 1e6) == (11100, pytest.approx(422.0, rel=0.01))
    # By the lift table, 175 bar downhole is 155 to 160 at the wellhead. The limit is 140.
    breaches = [(w.name, w.days, 15 <= w.excess <= 20) for w in plain.beyond_thp_limit if not w.brief]
    assert ("W3", 168, True) in breaches
    assert any("enforce_max_thp: true" in warning for warning in status.warnings)
    (design,) = client.designs(finish(client, enforced).id)
    assert (design.capacity / 1e6, design.pareto) == (pytest.approx(411.3, abs=0.1), True)


def test_with_the_limit_enforced_a_tank_fills_to_it(client, tmp_path):
    deck = edited(LIFTED, "COPY", "MULTIPLY\n PERMX 5000 /\n/\nCOPY")
    design = baseline(client, write_field(tmp_path, deck, edited(LIMITED, "days: 50", "days: 30")))
    assert design.outcome.measured_gas == pytest.approx(1200 * 800 * 60 * 0.2 * 0.8 * 70, rel=1e-3)
    assert not design.beyond_thp_limit


@pytest.mark.parametrize(
    ("study", "cure"),
    [(edited(LIMITED, *PLAIN), "enforce_max_thp"), (OWN, "Repeat WCONINJE")],
    ids=["phases", "own"],
)
def test_a_well_above_its_limit_is_shown_wherever_its_capacity_is(tmp_path, study, cure):
    flow = stand_in(tmp_path / "flow", "sed -i \"/'W1'/s/ 80 70 1 / 80 99 1 /\" CASE.DATA")
    path, out = write_field(tmp_path, LIFTED, study), tmp_path / "out"
    (tmp_path / "own.inc").write_text(SCHEDULE)
    done = cli("run", path, "--out", out, "--budget", 1, env={"WELLFRONT_FLOW": flow})
    assert "W1 beyond the THP limit" in done.stdout
    assert cure in done.stderr
    results = wellfront.read_results(out)
    assert results.designs[0].beyond_thp_limit == {"W1": 100}
    assert (results.picks, results.front) == (dict.fromkeys(("best", "shortest", "knee")), [])
    assert f"There is no 'best' design: {results.missing_picks['best']}" in done.stdout
    assert "is marked" in cli("export", out, "--design", "best", "--to", tmp_path / "no", status=2).stderr
    exported = cli("export", out, "--design", "baseline", "--to", tmp_path / "export")
    assert "W1 up to 10 bar beyond its THP limit for 100 days" in exported.stderr
    assert "-- WARNING: Flow ran W1 up to 10 bar" in (tmp_path / "export/schedule.inc").read_text()


def test_an_overshoot_in_the_last_step_before_the_measure_is_marked(client, tmp_path):
    deck = edited(LIFTED, "COPY", "MULTIPLY\n PERMX 200 /\n/\nCOPY")
    study = edited(
        LIMITED,
        "days: 50",
        "days: 28",
        "100, measure",
        "168, measure",
        "max_bhp",
        "max_rate: 4e5, max_bhp",
    )
    status, (design,) = optimise(client, write_field(tmp_path, deck, study), algorithm=pb.ALGORITHM_GIVEN)
    assert design.outcome.measured_gas > 1.02 * 1200 * 800 * 60 * 0.2 * 0.8 * 70  # more than 70 bar holds
    assert [(w.name, w.brief) for w in design.beyond_thp_limit] == [("V1", True), ("W1", True), ("W2", True)]
    assert any("Lower operation.report_days" in warning for warning in status.warnings)


def test_a_network_that_replaces_min_thp_is_found_out(client, tmp_path):
    folder = shutil.copytree(EXAMPLES / "dome", tmp_path / "dome")
    network = "BRANPROP\n UGS FIELD 9999 /\n/\nNODEPROP\n FIELD 20 /\n UGS /\n/\nTSTEP"
    deck = edited((folder / "DOME.DATA").read_text(), "UNIFOUT", "NETWORK\n 5 4 /\nUNIFOUT", "TSTEP", network)
    (folder / "DOME.DATA").write_text(re.sub(r"'V(\d)'", r"'VSTORAGE-\1'", deck))
    status, (design,) = optimise(client, folder / "study.yaml", algorithm=pb.ALGORITHM_GIVEN)
    assert {(well.withdrawing, well.excess) for well in design.beyond_thp_limit} == {(True, 32 - 20)}
    assert "its pressures replace min_thp" in status.warnings[0]
    assert any("may pass verification wrongly" in warning for warning in status.warnings)
    # The summary cuts every old well's name to VSTORAGE. They must be told apart all the same.
    assert {f"VSTORAGE-{n}" for n in (1, 2, 3, 4)} <= {well.name for well in design.beyond_thp_limit}


def test_gas_that_flow_pushes_into_a_full_store_marks_the_design(client, tmp_path):
    path = shutil.copytree(EXAMPLES / "dome", tmp_path / "dome") / "study.yaml"
    study, found = yaml.safe_load(path.read_text()), {}
    for days in (560, 1680):
        phases = [
            {"mode": "inject", "days": days, "measure": True},
            {"mode": "withdraw", "days": 224, "verify": True},
        ]
        study["operation"] |= {"phases": phases, "report_days": 56}
        path.write_text(yaml.safe_dump(study))
        status, (found[days],) = optimise(client, path, algorithm=pb.ALGORITHM_GIVEN)
    assert not found[560].beyond_thp_limit
    # Flow prints a THP of 72 bar and a BHP of 81.3. By the lift table, still gas at 72 bar has 75.3.
    excess = max(well.excess for well in found[1680].beyond_thp_limit if not well.brief)
    assert excess == pytest.approx(72 * 81.3 / 75.3 - 72, abs=1)
    assert any("end the injection sooner" in warning for warning in status.warnings)
