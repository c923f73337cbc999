"""What a failed run does to a study, and what it leaves to explain itself."""

import psutil
import pytest

import wellfront
from tests.support import cli, optimise, run_flow, stand_in, until
from wellfront.v1 import design_pb2
from wellfront.v1 import optimizer_pb2 as pb


def test_a_crash_a_hang_and_a_divergence_each_fail_one_design(own_stack, tiny, tmp_path):
    fault = f"""if grep -q COMPORD CASE.DATA; then
      echo run >> {tmp_path}/count
      case $(wc -l < {tmp_path}/count) in
        2) echo about to crash; kill -SEGV $$;;
        3) sleep 600 & echo $! > {tmp_path}/sleeper; wait;;
        4) set -- "$@" --newton-max-iterations=1 --solver-max-restarts=1;;
        5) exit 0;;
      esac
    fi"""
    _, client = own_stack(1, FLOW=stand_in(tmp_path / "flow", fault), TIME_LIMIT="8")
    study, designs = optimise(client, tiny, algorithm=pb.ALGORITHM_NSGA2, budget=7, parallel=1)
    failed = [design for design in designs if design.status == design_pb2.DESIGN_STATUS_FAILED]
    assert (study.state, study.simulations) == (pb.STUDY_STATE_DONE, 7)
    assert [design.cause for design in failed] == ["crash", "timeout", "convergence", "crash"]
    assert "SIGSEGV" in failed[0].reason
    assert "about to crash" in failed[0].log
    assert not any(design.HasField("capacity") or design.pareto for design in failed)
    sleeper = int((tmp_path / "sleeper").read_text())
    until(lambda: not psutil.pid_exists(sleeper) or psutil.Process(sleeper).status() == "zombie")


def test_a_killed_flow_is_tried_three_times(own_stack, tiny, tmp_path):
    fault = f"""if grep -q COMPORD CASE.DATA; then
      echo run >> {tmp_path}/count
      case $(wc -l < {tmp_path}/count) in 1|2|4|5|6) kill -KILL $$;; esac
    fi"""
    _, client = own_stack(1, FLOW=stand_in(tmp_path / "flow", fault), ACK_WAIT="1")
    _, (baseline, design) = optimise(client, tiny, algorithm=pb.ALGORITHM_NSGA2, budget=2, parallel=1)
    assert baseline.status == design_pb2.DESIGN_STATUS_FEASIBLE
    assert (design.status, design.cause) == (design_pb2.DESIGN_STATUS_FAILED, "lost")
    assert "memory" in design.reason
    assert len((tmp_path / "count").read_text().split()) == 6


def test_a_study_whose_runs_all_fail_stops_early_and_recovers_when_flow_does(own_stack, tiny, tmp_path):
    fault = f"""if grep -q COMPORD CASE.DATA && [ ! -e {tmp_path}/mended ]; then
      mkdir {tmp_path}/first 2>/dev/null || {{ echo "Error: the licence has lapsed"; exit 1; }}
    fi"""
    _, client = own_stack(FLOW=stand_in(tmp_path / "flow", fault))
    options = {"algorithm": pb.ALGORITHM_NSGA2, "budget": 14, "parallel": 1, "idempotency_key": "k"}
    study, _ = optimise(client, tiny, **options)
    assert (study.state, study.failed) == (pb.STUDY_STATE_FAILED, 8)
    assert "the licence has lapsed" in study.message
    (tmp_path / "mended").touch()
    study, _ = optimise(client, tiny, **options)
    assert (study.state, study.simulations) == (pb.STUDY_STATE_DONE, 14)
    assert study.failed <= 1  # a ninth run may have been under way before the mend


@pytest.mark.slow
def test_a_failed_design_keeps_its_log_and_its_deck_and_its_cause_is_shown(tiny, tmp_path):
    fault = f"""if grep -q COMPORD CASE.DATA && ! mkdir {tmp_path}/first 2>/dev/null; then
      cp CASE.DATA {tmp_path}/given.DATA; set -- "$@" --newton-max-iterations=1 --solver-max-restarts=1
    fi"""
    out, flow = tmp_path / "out", stand_in(tmp_path / "flow", fault)
    done = cli("run", tiny, "--out", out, "--budget", 2, "--algorithm", "nsga2", env={"WELLFRONT_FLOW": flow})
    failed = wellfront.read_results(out).designs[1]
    assert (failed.status, failed.cause) == ("failed", "convergence")
    assert "It had come to 2026-" in failed.reason
    assert f"{failed.id}: {failed.reason}" in done.stdout
    assert "Starting time step" in (out / "logs" / f"{failed.id}.log").read_text()
    assert "Starting time step" in (out / "report.html").read_text()
    deck = out / "logs" / failed.id / "CASE.DATA"
    assert deck.read_bytes() == (tmp_path / "given.DATA").read_bytes()
    assert run_flow(deck)["TIME"][-1] == 201
