"""Runs the manual's `sh` and `python` blocks. Those marked `shell` need Docker, a cluster or hours."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support import BIN, DECK, ROOT, STUDY, shared, tool, write_field
from wellfront import load_study, read_results
from wellfront.base import limits
from wellfront.model import study as schema
from wellfront.runtime.settings import Settings

DOCS = ROOT / "docs"


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


def run(command, folder, **variables):
    environment = os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}", **variables}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.slow
def test_the_first_study(tmp_path):
    page = DOCS / "first-study.md"
    (tmp_path / "field").mkdir()
    shutil.copy(shared("cases/decks/GW_VFP.DATA"), tmp_path / "field/STORE.DATA")
    (tmp_path / "edited.yaml").write_text(blocks(page, "yaml")[0])
    printed = run(["bash", "-ec", "".join(blocks(page, "sh"))], tmp_path)
    assert "at first 324.1 bar (4,700 psia)" in printed
    assert "is ready to run" in printed
    assert "COMPDAT" in printed
    assert "under finer settings" in printed

    study, results = load_study(tmp_path / "field/study.yaml").spec, read_results(tmp_path / "out")
    best = next(design for design in results.designs if design.id == results.picks["best"])
    days = [phase.days for phase in study.operation.phases]
    measure = [phase.measure for phase in study.operation.phases].index(True)
    rows = re.findall(r"(?m)^\d{4}-\d\d-\d\d +([\d,.]+) +([\d,.]+) ", printed.rpartition("pressure psia")[2])
    gas_by_day = {float(day.replace(",", "")): float(gas.replace(",", "")) * 1e6 for day, gas in rows}
    measured = gas_by_day[max(gas_by_day) - sum(days[measure + 1 :])]
    assert measured - study.cushion_gas == pytest.approx(best.capacity, rel=1e-3)


def test_the_api_examples(tmp_path, stack, gateway):
    tool("curl")
    write_field(tmp_path / "field")
    variables = {
        "WELLFRONT_TOKEN": stack.variables["TOKEN"],
        "GATEWAY": gateway,
        "TRAJECTORY": stack.address("trajectory"),
    }
    printed = run(
        ["bash", "-eo", "pipefail", "-c", "".join(blocks(DOCS / "api.md", "sh"))], tmp_path, **variables
    )
    assert '"STUDY_STATE_DONE"' in printed
    assert "733.703" in printed
    printed = run([sys.executable, "-c", "".join(blocks(DOCS / "api.md", "python"))], tmp_path, **variables)
    assert "733.704" in printed
    assert (tmp_path / "notebook/report.html").exists()


def test_the_study_files_example_loads(tmp_path):
    (tmp_path / "STORE.DATA").write_text(DECK)
    (tmp_path / "v1.dev").write_text("x,y,z\n5,5,0\n5,5,700\n")
    (tmp_path / "study.yaml").write_text(blocks(DOCS / "study-file.md", "yaml")[0])
    assert [well.shape for well in load_study(tmp_path / "study.yaml").spec.wells] == [
        "J",
        "horizontal",
        "sections",
    ]


@pytest.mark.parametrize(
    "model",
    [schema.Study, schema.Well, schema.Operation, schema.Injection, schema.Withdrawal, schema.Perforation],
)
def test_every_study_key_is_documented(model):
    text = (DOCS / "study-file.md").read_text()
    assert [key for key in model.model_fields if key != "places" and f"`{key}`" not in text] == []


def test_every_setting_and_metric_is_documented():
    text = (DOCS / "operating.md").read_text()
    assert [name for name in Settings.model_fields if f"`{name.upper()}`" not in text] == []
    source = "".join(path.read_text() for path in (ROOT / "services").rglob("*.py"))
    assert [name for name in re.findall(r'\(\s*"(wellfront_\w+)"', source) if f"`{name}" not in text] == []
    assert "wellfront_queue_depth" in re.findall(r'\(\s*"(wellfront_\w+)"', source)


def test_every_limit_is_documented_beside_what_it_limits():
    rows = dict(re.findall(r"(?m)^\| (.*?) \| (.*?) \|$", (DOCS / "operating.md").read_text()))
    expected = {
        "Files in an archive, or INCLUDE keywords in a deck": limits.FILES,
        "Depth of nested includes": limits.INCLUDE_DEPTH,
        "Report steps in a deck, or items in a keyword that Wellfront reads": limits.DECK_STEPS,
        "Report steps that the phases add": limits.REPORT_STEPS,
        "Size of a study file, MiB": limits.STUDY_BYTES >> 20,
        "Size of any other request, MiB": limits.MESSAGE_BYTES >> 20,
        "New wells in a study": limits.WELLS,
        "Realisations in a study": limits.REALISATIONS,
        "Sections in a well": limits.SECTIONS,
        "Length of a well, m": int(limits.WELL_LENGTH),
        "Connections of an old well": limits.CONNECTIONS,
        "Stations in a call, or samples along a path": limits.STATIONS,
        "Clearance pairs in a call": limits.PAIRS,
        "Entries in a page of a list": limits.PAGE,
        "Watches and other calls that wait for Flow, in one service": limits.LONG_CALLS,
        "Budget": limits.BUDGET,
        "Starts": limits.STARTS,
        "Simulations at once in a study": limits.PARALLEL,
    }
    assert {what: rows.get(what) for what in expected} == {what: f"{n:,}" for what, n in expected.items()}


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *DOCS.glob("*.md")):
        for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_the_example_of_costs_loads(tmp_path):
    top, defaults = blocks(DOCS / "costs.md", "yaml")[0].split("well_defaults:\n")
    study = load_study(
        write_field(tmp_path, study=top + STUDY.replace("well_defaults:\n", f"well_defaults:\n{defaults}"))
    )
    assert (study.spec.cost.of_pad("A"), study.spec.value.discount_rate, study.warnings) == (0, 0.08, ())
