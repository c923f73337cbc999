"""Studies of several realisations, with the real services and Flow."""

import numpy as np
import pytest

import wellfront
from tests.support import DECK, HISTORY, STUDY, cli, edited, finish, run_flow, write_field
from wellfront.base.archive import contents
from wellfront.client import reading
from wellfront.client.calls import packed_model
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.wire.messages import to_message

ENSEMBLE = edited(STUDY, "deck: TINY.DATA", "realisations: r*/TINY.DATA")
TANK = edited(DECK, "COPY", "MULTIPLY\n PERMX 5000 /\n/\nCOPY")


def write_ensemble(folder, decks, study=ENSEMBLE):
    for n, deck in enumerate(decks):
        write_field(folder / f"r{n}", deck)
    (folder / "study.yaml").write_text(study)
    return folder / "study.yaml"


def request(client, path, kind=pb.SubmitStudyRequest, **options):
    study = wellfront.load_study(path)
    message = kind(model_id=client.upload(packed_model(study)), **options)
    to_message(study.spec, message.spec)
    return message


def run(client, path, **options):
    study = finish(client, client.submit(request(client, path, **options)).id)
    return study, reading.results(client, study.id)


def test_each_realisation_has_its_own_capacity_and_one_that_flow_cannot_run_is_left_out(client, tmp_path):
    porosities = (0.2, 0.22, 0.18, 0.24)
    decks = [edited(TANK, "288*0.2 ", f"288*{porosity} ") for porosity in porosities]
    decks.insert(1, edited(TANK, " 60 0 /", " 60 abc /"))
    study, results = run(client, write_ensemble(tmp_path, decks), algorithm=pb.ALGORITHM_GIVEN)
    assert study.state == pb.STUDY_STATE_DONE, study.message
    boyle = 1200 * 800 * 60 * np.array(porosities) * 0.8 * 80 - 470e6  # each tank fills to 80 bar
    (baseline,) = results.designs
    assert list(baseline.realisations) == results.realisations == ["r0", "r2", "r3", "r4"]
    assert list(baseline.realisations.values()) == pytest.approx(boyle, rel=0.02)
    assert (baseline.capacity, results.simulations) == (pytest.approx(boyle.mean(), rel=0.02), 4)
    assert "abc" in results.left_out["r1"]
    strict = write_ensemble(tmp_path, decks, ENSEMBLE + "max_left_out: 0.1\n")
    problems = client.check(request(client, strict, pb.CheckStudyRequest)).problems
    assert ("1 of the 5" in problems[0], problems[1][:3]) == (True, "r1:")


def test_a_well_that_misses_one_realisation_is_a_dry_hole_there(client, tmp_path):
    # W1 is cut to end at 616 m: inside the first reservoir, and above the second, which begins at 625 m.
    path = write_ensemble(
        tmp_path, [DECK, edited(DECK, "96*600", "96*625")], edited(ENSEMBLE, "470e6", "480e6")
    )
    given = [{"wells": [{"name": "W1", "parameters": {"vertical": 330, "hold": 60}}]}]
    study, results = run(client, path, algorithm=pb.ALGORITHM_GIVEN, given=given)
    baseline, short = results.designs
    assert "W1 misses the reservoir in r1, and gives nothing there." in short.remarks
    assert all(short.realisations[name] < baseline.realisations[name] for name in ("r0", "r1"))
    for name, has_well in (("r0", True), ("r1", False)):
        assert (
            "'W1'" in contents(client.export(study.id, short.id, name))["schedule.inc"].decode()
        ) == has_well


def test_nsga2_runs_each_design_on_all_but_those_held_out_and_its_picks_on_those_too(client, tmp_path):
    decks = [edited(DECK, "COPY", f"MULTIPLY\n PERMX {scale} /\n/\nCOPY") for scale in (1, 1.1, 1.2, 1.3)]
    options = {"algorithm": pb.ALGORITHM_NSGA2, "idempotency_key": str(tmp_path)}
    path = write_ensemble(tmp_path, decks)
    _, first = run(client, path, budget=8, **options)
    study, results = run(client, path, budget=16, **options)
    assert (study.state, results.held_out) == (pb.STUDY_STATE_DONE, ["r3"]), study.message
    assert first.simulations <= 8 < results.simulations <= 16
    assert results.designs[1].wells == first.designs[1].wells
    for design in results.designs:
        assert {"r0", "r1", "r2"} <= set(design.realisations)
        assert design.estimated == ("r3" not in design.realisations)
        assert not (design.estimated and design.id in results.picks.values())


@pytest.mark.slow
def test_from_one_deck_to_a_pick_whose_export_gives_its_capacity_in_a_drawn_realisation(tmp_path):
    uncertainty = "uncertainty: {rock_correlation: 0.5, range: 400, depth: 3, realisations: 4}\n"
    path = write_field(tmp_path, edited(DECK, "TSTEP\n 1 /\n", HISTORY), STUDY + uncertainty)
    said = cli("run", path, "--out", tmp_path / "out", "--budget", 19).stdout
    results = wellfront.read_results(tmp_path / "out")
    baseline, best = (
        next(d for d in results.designs if d.id == name) for name in ("baseline", results.picks["best"])
    )
    gains = [
        100 * (best.realisations[name] / baseline.realisations[name] - 1) for name in results.realisations
    ]
    assert (best.gain_percent, best.spread["held_out"]) == pytest.approx((np.mean(gains), gains[3]))
    assert (best.gain_percent > 0, best.confirmed, best.estimated) == (True, True, False)
    assert len(set(baseline.realisations.values())) == 4
    assert results.simulations <= 19
    assert "chance of loss" in said
    assert f"{best.spread['expected']:+.2f}% expected on new rock" in said
    assert "means over 4 realisations" in said
    cli(
        "export", tmp_path / "out", "--design", "best", "--realisation", "draw-4", "--to", tmp_path / "export"
    )
    summary = run_flow(next((tmp_path / "export").glob("*.DATA")))
    measured = summary["FGIP"][np.abs(summary["TIME"] - (8 * 30.3 + 100)).argmin()]
    assert measured - 470e6 == pytest.approx(best.realisations["draw-4"], rel=1e-3)


def test_sensitivity_compares_within_one_realisation(client, tmp_path):
    study, results = run(client, write_ensemble(tmp_path, [DECK, TANK]), algorithm=pb.ALGORITHM_GIVEN)
    (found,) = client.sensitivity(study.id, ["baseline"])
    assert found.verdict.startswith("In r0: ")
    assert found.cases[2].capacity == pytest.approx(results.designs[0].realisations["r0"], rel=0.01)


def test_a_budget_below_the_number_of_realisations_is_refused(client, tmp_path):
    with pytest.raises(wellfront.InputError, match="baseline alone takes 3 simulations"):
        client.submit(request(client, write_ensemble(tmp_path, [DECK] * 3), budget=2))
