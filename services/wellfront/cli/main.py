"""The commands and their flags. Each imports its work when it runs, so that the others start quickly."""

import importlib
import importlib.metadata
import os
import signal
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from wellfront.base import limits
from wellfront.base.errors import InputError, RunError
from wellfront.cli.terminal import spell_out_what_cannot_be_printed
from wellfront.search import registry

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


Algorithm = StrEnum("Algorithm", list(registry.SEARCHES))  # type: ignore[misc]


class Service(StrEnum):
    """What `serve` can run."""

    trajectory = "trajectory"
    gridmap = "gridmap"
    simulator = "simulator"
    optimizer = "optimizer"
    gateway = "gateway"


class Example(StrEnum):
    """The fields that `example` can write."""

    dome = "dome"
    dome_history = "dome-history"
    dome_ensemble = "dome-ensemble"
    wet = "wet"


StudyPath = Annotated[Path, Argument(metavar="STUDY", help="The study file.")]
DeckPath = Annotated[Path, Argument(metavar="DECK", help="The .DATA file.")]
RunFolder = Annotated[Path, Argument(metavar="DIR", help="The --out folder of a run.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Server = Annotated[
    str | None, Option(metavar="ADDRESS", help="An optimizer's host:port, in place of local services.")
]
Workers = Annotated[
    int | None, Option(min=1, max=limits.PARALLEL, help="Simulations at once. Default: the cores, at most 4.")
]
DESIGN_FILE = "JSON or YAML with `wells`, as a design in results.json."


def _version(wanted: bool) -> None:
    if wanted:
        print(f"wellfront {importlib.metadata.version('wellfront')}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[bool, Option("--version", callback=_version, help="Print the version.")] = False,
) -> None:
    """Find the new wells that give a gas storage the most working gas for the least drilling."""


@app.command()
def inspect(deck: DeckPath, as_json: Json = False, server: Server = None) -> None:
    """Tell what a deck holds: its grid, gas, pressure, wells and lift tables. It runs the history."""
    from wellfront.cli import inspecting

    inspecting.inspect(deck, as_json, server)


@app.command()
def init(
    deck: DeckPath,
    wells: Annotated[int, Option(min=1, max=limits.WELLS, metavar="N", help="How many new wells to plan.")],
    to: Annotated[Path, Option(metavar="FILE", help="The study file to write. It must not exist.")],
    pad: Annotated[
        list[str] | None,
        Option(metavar="EAST,NORTH[,DEPTH]", help="A pad, in metres. Repeat it. Default: over the gas."),
    ] = None,
    server: Server = None,
) -> None:
    """Draft a study for a deck. It runs as it is, and says what you must confirm."""
    from wellfront.cli import drafting

    drafting.init(deck, wells, to, pad or [], server)


@app.command()
def simulate(
    deck: DeckPath,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="The folder for Flow's files. Default: the deck's.")
    ] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace the files of an earlier run.")] = False,
) -> None:
    """Run a deck, such as an export, and print gas in place at each report date."""
    from wellfront.cli import simulating

    simulating.simulate(deck, out, overwrite)


@app.command()
def run(
    study: StudyPath,
    out: Annotated[Path, Option(metavar="DIR", help="The folder for results. Run again, it resumes.")],
    algorithm: Annotated[Algorithm | None, Option(help="Default: guided.")] = None,
    budget: Annotated[
        int | None,
        Option(
            min=1,
            max=limits.BUDGET,
            help="Simulations in all. Default: 40; 315 for nsga2; 60 + 4 N for N realisations.",
        ),
    ] = None,
    seed: Annotated[int | None, Option(min=0, max=2**31 - 1, help="Default: 1.")] = None,
    starts: Annotated[
        int | None, Option(min=1, max=limits.STARTS, help="Seeds to run, each with the whole budget.")
    ] = None,
    start_from: Annotated[
        list[Path] | None, Option(metavar="FILE", help=f"A design to simulate first: {DESIGN_FILE}")
    ] = None,
    workers: Workers = None,
    server: Server = None,
) -> None:
    """Optimise the wells of a study."""
    from wellfront.cli import studies
    from wellfront.client.running import Options

    options = Options(algorithm and algorithm.value, budget, seed, starts, workers, server)
    studies.run(study, out, options, start_from or [])


@app.command()
def evaluate(
    study: StudyPath,
    design: Annotated[
        Path | None, Option(metavar="FILE", help=f"Simulate this design too: {DESIGN_FILE}")
    ] = None,
    as_json: Json = False,
    server: Server = None,
) -> None:
    """Simulate the baseline, or an edited design against it."""
    from wellfront.cli import studies

    studies.evaluate(study, design, as_json, server)


@app.command()
def check(study: StudyPath, server: Server = None) -> None:
    """Report everything wrong with a study and its deck, without running them."""
    from wellfront.cli import studies

    studies.check(study, server)


@app.command()
def path(
    file: Annotated[Path | None, Argument(metavar="[FILE]", help="A survey: .dev, .w or CSV.")] = None,
    vertical: Annotated[float | None, Option(min=0, help="Metres to the kick-off.")] = None,
    build: Annotated[float | None, Option(min=0, help="Metres of build section.")] = None,
    dls: Annotated[float | None, Option(help="Degrees per 30 m.")] = None,
    hold: Annotated[float | None, Option(min=0, help="Metres of straight hole after the build.")] = None,
    azimuth: Annotated[float | None, Option(help="Degrees clockwise from north. Default: 0.")] = None,
    wellhead: Annotated[tuple[float, float, float] | None, Option(metavar="EAST NORTH DEPTH")] = None,
    step: Annotated[float | None, Option(help="Metres between stations of a J well. Default: 1.")] = None,
) -> None:
    """Print a J well, or a survey file, as CSV in metres. z is depth."""
    from wellfront.cli import wells

    shape = {"vertical": vertical, "build": build, "dls": dls, "hold": hold, "azimuth": azimuth, "step": step}
    wells.path(file, {key: value for key, value in shape.items() if value is not None}, wellhead)


@app.command()
def connections(
    model: Annotated[Path, Argument(metavar="MODEL", help="A deck, or an EGRID with its INIT beside it.")],
    file: Annotated[Path, Argument(metavar="FILE", help="A survey: .dev, .w or CSV.")],
    diameter: Annotated[float, Option(help="Of the hole, in the model's length unit.")],
    skin: float = 0.0,
    name: Annotated[str, Option(help="The well's name in COMPDAT.")] = "WELL",
    wellhead: Annotated[tuple[float, float, float] | None, Option(metavar="EAST NORTH DEPTH")] = None,
    sample_step: Annotated[float | None, Option(help="Use the published mapper, with this step.")] = None,
    as_json: Json = False,
) -> None:
    """Print the cells that a path crosses, as COMPDAT, in the model's units."""
    from wellfront.cli import wells

    wells.connections(model, file, diameter, skin, name, wellhead, sample_step, as_json)


@app.command()
def export(
    folder: RunFolder,
    design: Annotated[
        str, Option(metavar="ID", help="A design's id, or a pick: best, shortest, knee, npv or target.")
    ],
    to: Annotated[Path, Option(metavar="FOLDER")],
    realisation: Annotated[
        str, Option("--realisation", "--realization", metavar="NAME", help="Whose deck. Default: the first.")
    ] = "",
) -> None:
    """Write a design's deck, schedule include and surveys."""
    from wellfront.cli import finished

    finished.export(folder, design, to, realisation)


@app.command()
def report(folder: RunFolder) -> None:
    """Write DIR/report.html again. The run may still be going."""
    from wellfront.cli import finished

    finished.report(folder)


@app.command()
def sensitivity(
    folder: RunFolder,
    design: Annotated[list[str] | None, Option(metavar="ID", help="Default: the picks.")] = None,
    workers: Workers = None,
) -> None:
    """Test whether gains survive finer time steps and the other mapper."""
    from wellfront.cli import finished

    finished.sensitivity(folder, design or [], workers)


@app.command()
def example(folder: Annotated[Path, Argument(metavar="FOLDER")], field: Example = Example.dome) -> None:
    """Write an example deck and study."""
    from wellfront.cli.files import write_example

    write_example(folder, field.value)


@app.command()
def serve(service: Annotated[Service, Argument(metavar="SERVICE", help=", ".join(Service))]) -> None:
    """Run one service, set up by WELLFRONT_* environment variables."""
    from wellfront.runtime import logs
    from wellfront.runtime.settings import load_settings

    settings = load_settings()
    settings.check_exposure()
    logs.configure(service.value, settings.log_level)
    package = "wellfront" if service == Service.gateway else "wellfront.servers"
    importlib.import_module(f"{package}.{service.value}.service").main(settings)


def main() -> None:
    """Exit status is 2 for wrong input and 1 for a run that failed."""
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    os.environ.setdefault("GRPC_ENABLE_FORK_SUPPORT", "0")  # children exec at once
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
    spell_out_what_cannot_be_printed()
    try:
        app(prog_name="wellfront")
    except InputError as error:
        print("\n".join(f"error: {problem}" for problem in error.problems), file=sys.stderr)
        sys.exit(2)
    except (RunError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(1)
