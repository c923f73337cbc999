"""`report`, `export` and `sensitivity`: the commands that start from a run's folder."""

import sys
from pathlib import Path

from wellfront.base.errors import InputError
from wellfront.cli import display
from wellfront.cli.files import write_new
from wellfront.client import reading
from wellfront.client.calls import Client
from wellfront.client.folder import Folder, default_workers
from wellfront.evaluation.cautions import export_warnings
from wellfront.model.sensitivity import Sensitivity
from wellfront.wire.convert import decode
from wellfront.wire.records import evaluation_from


def _ids(client: Client, study_id: str, names: list[str]) -> list[str]:
    """Designs' ids, where a name may be that of a pick."""
    results = reading.results(client, study_id)
    for name in names:
        if reason := results.missing_picks.get(name):
            raise InputError(f"--design: there is no '{name}' design: {reason} Name a design by its id.")
    return [results.picks.get(name) or name for name in names]


def report(path: Path) -> None:
    """Write the results and the report again."""
    folder = Folder(path)
    with folder.for_reading() as client:
        if folder.stack or folder.server:  # otherwise a run is going on here, and keeps the results current
            status = reading.status(client, folder.study_id)
            folder.write_results(client, status, reading.designs(client, status.id))
        print(folder.write_report(client))


def export(path: Path, name: str, to: Path, realisation: str) -> None:
    """Write a design's files, and warn of all that is known against it."""
    folder = Folder(path)
    with folder.for_reading() as client:
        study_id = folder.study_id
        design = evaluation_from(client.design(study_id, _ids(client, study_id, [name])[0]))
        files = client.files(study_id, design.id, realisation)
        realisation = realisation or reading.status(client, study_id).in_use[0].name
        checks = {found.design_id: found for found in reading.sensitivities(client, study_id)}
    write_new(to, files)
    display.warn(export_warnings(design, checks.get(design.id)))
    deck = next(file for file in files if file.endswith(".DATA") and "/" not in file)
    run = design.run_in(realisation)
    capacity = (
        "not simulated"
        if not run or run.capacity is None
        else f"{display.millions(run.capacity)} million sm³"
    )
    print(f"Design {design.id}: {capacity}{realisation and f' in {realisation}'}, {design.length:,.0f} m")
    print(f"Deck: {to / deck}\nSchedule include: {to / 'schedule.inc'}\nSurveys: {to / 'surveys'}")
    if "separation.csv" in files:
        print(f"Separation factors: {to / 'separation.csv'}")


def sensitivity(path: Path, names: list[str], workers: int | None) -> None:
    """Simulate designs again under other settings, and print each verdict."""
    folder = Folder(path)
    with folder.for_reading(workers or default_workers()) as client:
        print("Simulating the baseline and each design again, under other settings.", file=sys.stderr)
        for message in client.sensitivity(folder.study_id, _ids(client, folder.study_id, names)):
            _print_sensitivity(decode(Sensitivity, message))
        print(f"Report: {folder.write_report(client)}")


def _print_sensitivity(found: Sensitivity) -> None:
    rows = [[found.design_id, "capacity 10⁶ sm³", "vs baseline", ""]]
    for case in found.cases:
        capacity = "" if case.capacity is None else display.millions(case.capacity)
        gain = "" if case.gain_percent is None else f"{case.gain_percent:+.2f}%"
        rows.append([case.setting, capacity, gain, case.reason])
    display.table(rows)
    print(f"{found.verdict}\n", flush=True)
