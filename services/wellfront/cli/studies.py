"""`run`, `evaluate` and `check`."""

import json
import shlex
import sys
import tempfile
from collections import Counter
from contextlib import ExitStack, closing
from dataclasses import asdict, replace
from pathlib import Path
from shutil import copytree

from wellfront.base.errors import InputError, RunError
from wellfront.base.janitor import Janitor
from wellfront.cli import answers, display, phases
from wellfront.cli.files import read_design
from wellfront.cli.progress import Progress
from wellfront.client.calls import Client, packed_deck, packed_model
from wellfront.client.folder import CSV, LOGS, REPORT, Folder
from wellfront.client.running import Options, carry_out
from wellfront.client.stack import Stack
from wellfront.evaluation.cycle import cycle_of
from wellfront.evaluation.spacing import words_of
from wellfront.model.design import Design, Evaluation
from wellfront.model.results import Results
from wellfront.model.separation import Separation
from wellfront.model.status import GIVEN
from wellfront.report.files import FILE
from wellfront.report.results import in_order
from wellfront.runtime.settings import load_settings
from wellfront.study.load import StudyError, StudyFile, load_study
from wellfront.study.packing import pack_realisations
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.v1.study_pb2 import StudySpec
from wellfront.wire.convert import decode
from wellfront.wire.messages import to_message

_FAILURES_SHOWN = 5


def _load(path: Path) -> StudyFile:
    """If the study is wrong, say at once what else is wrong with its deck."""
    try:
        study = load_study(path)
    except StudyError as error:
        try:
            if error.realisations:
                pack_realisations(error.realisations)
            elif error.deck:
                packed_deck(error.deck)
        except InputError as more:
            raise InputError(*error.problems, *more.problems) from None
        raise
    display.warn(study.warnings)
    return study


def _given(study: StudyFile, paths: list[Path]) -> dict[str, Design]:
    names = [well.name for well in study.spec.wells]
    return {str(path): read_design(path, names) for path in paths}


def _tell_of_logs(logs: Path) -> None:
    if logs.is_dir():
        print(f"Flow's log and the deck of each failed design are in {logs}.", file=sys.stderr)


def run(path: Path, out: Path, options: Options, start_from: list[Path]) -> None:
    """Optimise a study, and print its front."""
    study, folder, progress = _load(path), Folder(out), Progress()
    options = replace(options, given=_given(study, start_from))
    try:
        results = carry_out(study, folder, options, progress)
    except KeyboardInterrupt:
        progress.clear()
        state = "The study goes on at the server" if folder.server else "Stopped"
        print(f"{state}. The same command resumes it.", file=sys.stderr)
        raise
    except (InputError, RunError):
        _tell_of_logs(out / LOGS)
        raise
    for file, design in zip(options.given, in_order(results)[1:], strict=False):
        fate = f"{design.status}: {design.reason}" if design.reason else f"{design.gain_percent:+.2f}%"
        print(f"{file} is design {design.id}, {fate}", *design.marks, sep="\n  ")
    _print_front(results)
    _print_what_was_set_aside(results, out)
    print(f"Report: {out / REPORT}\nAll designs: {out / FILE}, {out / CSV}")
    print(
        "Before deciding, test the gains with finer time steps:",
        f"wellfront sensitivity {shlex.quote(str(out))}",
    )


def _print_front(results: Results) -> None:
    baseline = results.designs[0]
    others = [design for design in results.front if design is not baseline]
    display.designs([baseline, *others], results, name_picks=True)
    print()
    display.spreads(others, results)
    answers.print_well_counts(results)
    picked = [design for design in others if design.id in results.picks.values()]
    answers.print_deliverability([baseline, *picked])
    print()
    print(results.scope)
    for pick, reason in results.missing_picks.items():
        print(f"There is no '{pick}' design: {reason}")
    if any(results.picks.values()):
        print("Each pick is confirmed by a run from the start of the deck.")
    alone = "" if baseline.marks or baseline.reason else " (the baseline alone scores 50)"
    print(f"{results.simulations} simulations, hypervolume {results.hypervolume:.1f}{alone}.")
    if spread := results.starts:
        print(
            f"Over {len(spread['seeds'])} seeds the hypervolume has mean {spread['mean']:.1f}, deviation "
            f"{spread['deviation']:.1f} and coefficient of variation {spread['variation_percent']:.2f}%."
        )


def _print_what_was_set_aside(results: Results, out: Path) -> None:
    if marked := [design for design in results.designs if design.marks]:
        print(f"{len(marked)} marked, and left off the front. One is {marked[0].id}: {marked[0].marks[0]}")
    failed = [design for design in results.designs if design.status == "failed"]
    if not failed:
        return
    causes = ", ".join(f"{count} {cause}" for cause, count in Counter(d.cause for d in failed).items())
    print(f"{len(failed)} failed ({causes}); their logs and decks are in {out / LOGS}.")
    for design in failed[:_FAILURES_SHOWN]:
        print(f"  {design.id}: {design.reason}")


def evaluate(path: Path, design_file: Path | None, as_json: bool, server: str | None) -> None:
    """Simulate the baseline, and one more design if its file is given."""
    study = _load(path)
    given = _given(study, [design_file] if design_file else [])
    detailed: list[Evaluation] = []
    with closing(Janitor(load_settings().scratch_dir)) as janitor:
        try:
            options = Options(GIVEN, workers=1, server=server, given=given)
            results = carry_out(study, Folder(janitor.folder), options, Progress(), detailed.extend)
        except InputError:
            if detailed and not as_json:  # the baseline has no capacity, and its phases show why
                phases.print_cycle(detailed[0], cycle_of(study.spec, detailed[0].outcome))
            raise
        finally:
            _keep_logs(janitor.folder / LOGS)
    shown = in_order(results)
    design, cycle = shown[-1], cycle_of(study.spec, detailed[-1].outcome)
    if as_json:
        print(json.dumps(asdict(design) | asdict(cycle), indent=1))
    else:
        display.designs(shown, results, name_picks=False)
        for words in (*design.marks, *design.remarks):
            print(f"{design.id}: {words}")
        print()
        answers.print_deliverability(shown)
        phases.print_spread(detailed[-1], study.spec.cushion_gas)
        phases.print_cycle(detailed[-1], cycle)
    if design.status == "failed":
        raise RunError(design.reason)


def _keep_logs(logs: Path) -> None:
    """An evaluation has no folder of its own, so what explains a failure moves to a new one."""
    if logs.is_dir():
        _tell_of_logs(copytree(logs, Path(tempfile.mkdtemp(prefix="wellfront-failed-")), dirs_exist_ok=True))


def check(path: Path, server: str | None) -> None:
    """Print the baseline's wells and our changes to the deck; or raise all that is wrong."""
    found = _checked(_load(path), server)
    display.warn(found.warnings)
    if found.problems:
        raise InputError(*found.problems)
    rows = [["baseline", "length m", "inclination", "connections", "nearest m", "to"]]
    for well in found.baseline.wells:
        apart = f"{well.nearest_distance:.1f}" if well.nearest else ""
        figures = [f"{well.length:,.0f}", f"{well.max_inclination:.1f}°", str(len(well.connections)), apart]
        rows.append([well.name, *figures, well.nearest])
    display.table(rows)
    separated = [well for well in found.baseline.wells if well.HasField("separation")]
    if separated:
        well = min(separated, key=lambda well: well.separation.factor)
        print(f"\nThe least in the baseline: {words_of(well.name, decode(Separation, well.separation))}.")
    print("\nIn our copy of the deck:", *found.deck_changes, sep="\n  ")
    print(f"\n{path} is ready to run. `wellfront evaluate` tells whether the baseline passes verification.")


def _checked(study: StudyFile, server: str | None) -> pb.CheckStudyResponse:
    settings = load_settings()
    model = packed_model(study, bool(server) or settings.allow_python)
    spec = to_message(study.spec, StudySpec())
    with ExitStack() as undo:
        if not server:
            stack = undo.enter_context(Stack(None, 1))
            server, settings = stack.address("optimizer"), stack.client_settings
        client = undo.enter_context(closing(Client(server, settings)))
        return client.with_model(
            model, lambda name: client.check(pb.CheckStudyRequest(model_id=name, spec=spec))
        )
