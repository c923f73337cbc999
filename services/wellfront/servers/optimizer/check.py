"""Finds what is wrong with a study before any time is spent on it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from wellfront.base import archive
from wellfront.base.errors import InputError, NotFoundError
from wellfront.deck import cautions, checks, forecast
from wellfront.evaluation import deliverability, plausibility, separation_checks, well_checks
from wellfront.evaluation.forecasts import forecast_of
from wellfront.evaluation.planner import assess_in_each
from wellfront.flow.draws import draw_warnings
from wellfront.model.design import Cause, Evaluation
from wellfront.model.job import Job, JobResult, Task
from wellfront.model.status import Realisation
from wellfront.model.study import Study
from wellfront.servers.optimizer.context import Context
from wellfront.servers.optimizer.geology import Geology, left_out_warnings
from wellfront.servers.optimizer.jobs import Jobs
from wellfront.servers.optimizer.store import Store

_QUICK_READING = 10  # s in which Flow must have read the deck, for a trial step to count as quick
_TRIAL_LIMIT = 60  # s


@dataclass
class Findings:
    """The study can run if there are no problems. `grid` and `baseline` are the first realisation's."""

    geology: Geology
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    deck_changes: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    realisations: list[Realisation] = field(default_factory=list)
    grid: JobResult | None = None
    baseline: Evaluation | None = None

    @property
    def in_use(self) -> list[Realisation]:
        """The realisations that Flow can read."""
        return [each for each in self.realisations if not each.left_out]


def check(context: Context, jobs: Jobs, study: Study, model_id: str) -> Findings:
    """Hold a study against each deck, and its baseline against each grid. Nothing is simulated."""
    found = Findings(Geology(context, study, model_id))
    grid_jobs = {deck: context.models.submit_grid(model_id, deck, jobs) for deck in found.geology.decks}
    _check_decks(found, context.settings.allow_python)
    found.warnings += well_checks.overlapping_sectors(study)
    try:
        _take_grids(found, {deck: jobs.result(job_id) for deck, job_id in grid_jobs.items()})
        _check_numbers(found, context.store)
        _check_wells(found)
    except NotFoundError:  # the model was deleted meanwhile, which is no fault of the study
        raise
    except InputError as error:
        found.problems += error.problems
    return found


def _check_decks(found: Findings, allow_python: bool) -> None:
    study, operation = found.geology.study, found.geology.study.operation
    problems, warnings = {}, {}
    for deck in found.geology.decks:
        model = found.geology.model(deck)
        problems[deck] = checks.problems(
            model, operation, study.wells, study.old_wells, study.place, allow_python
        )
        controlled = forecast.controlled_wells(operation, study.wells, study.old_wells, model.facts)
        problems[deck] += deliverability.impossible(study, controlled)
        warnings[deck] = list(cautions.warnings(model, operation, study.wells, study.old_wells))
        if not found.deck_changes:
            found.deck_changes, found.notes = (
                model.changes(operation, study.wells),
                model.notes(operation, study.wells),
            )
    found.problems += _merged(problems)
    found.warnings += _merged(warnings)


def _merged(messages: Mapping[str, Iterable[str]]) -> list[str]:
    """Each cause once, with its first place and the realisations that it is about."""
    if list(messages) == [""]:
        return list(messages[""])
    first: dict[str, str] = {}
    about: dict[str, dict[str, None]] = {}
    for name, own in messages.items():
        for message in own:
            cause = message.partition(": ")[2] or message
            first.setdefault(cause, message)
            about.setdefault(cause, {})[name] = None
    merged = []
    for cause, names in about.items():
        where = "every realisation" if len(names) == len(messages) else ", ".join(names)
        merged.append(f"{first[cause]} (In {where}.)")
    return merged


def _take_grids(found: Findings, grids: Mapping[str, JobResult]) -> None:
    geology = found.geology
    if geology.decks == [""]:
        grids[""].require_success()
    for name in geology.names:
        grid = grids[geology.deck_of(name)]
        found.realisations.append(
            Realisation(name, left_out=" ".join(grid.error.split()), grid_id=grid.blob_id)
        )
    geology.require_enough(found.realisations)
    found.grid = grids[geology.deck_of(found.in_use[0].name)]
    found.warnings += [*found.grid.warnings, *left_out_warnings(found.realisations)]


def _check_numbers(found: Findings, store: Store) -> None:
    """Hold the study's numbers against those of the first realisation's rock."""
    study, first = found.geology.study, found.in_use[0]
    model, files = found.geology.model(first.name), archive.contents(store.file(first.grid_id))
    found.warnings += plausibility.warnings(study, model, files)
    found.warnings += draw_warnings(study, model.deck, files)


def _check_wells(found: Findings) -> None:
    study, planners = found.geology.study, found.geology.planners(found.in_use)
    if impossible := list(well_checks.impossible_bounds(study)):
        raise InputError(*impossible)
    first = next(iter(planners.values()))
    assessed, faults = assess_in_each(planners, first.space.baseline, study.sample_step)
    found.baseline = next(iter(assessed.values()))
    explained = set()
    for name, fault in faults:
        if not name or (fault.well, fault.cause) not in explained:  # the other realisations' are alike
            explained.add((fault.well, fault.cause))
            found.problems.append(well_checks.explained(planners[name], fault) + (name and f" (In {name}.)"))
    for name in first.space.wells:
        if name not in first.space.baseline and (obstacle := well_checks.out_of_reach(first, name)):
            found.problems.append(obstacle)
    found.problems += separation_checks.crowded_slots(first)
    found.warnings += separation_checks.warnings(first, found.baseline)
    if not faults:
        dry = {name: [_dry(study, well) for well in each.dry_wells] for name, each in assessed.items()}
        found.warnings += _merged(dry)
    found.warnings += _merged({name: planner.old_wells.warnings for name, planner in planners.items()})
    if not first.space.size:
        found.warnings.append(f"{study.place('wells')}: no parameter is free, so there is only the baseline.")


def _dry(study: Study, well: str) -> str:
    return f"{study.place('wells')}: the baseline of {well} misses the reservoir, and is a dry hole."


def try_a_time_step(found: Findings, jobs: Jobs) -> None:
    """Add what Flow finds only once it has the baseline's wells, unless that would take long."""
    if found.problems or not (found.grid and found.baseline):
        return
    skipped = "No trial time step was taken, because the model is large. `wellfront evaluate` runs it all."
    if found.grid.seconds > _QUICK_READING:
        found.deck_changes.append(skipped)
        return
    geology, name = found.geology, found.in_use[0].name
    job = Job(Task.TRIAL, geology.model_id, forecast=forecast_of(geology.study, found.baseline))
    job = replace(job, time_limit=_TRIAL_LIMIT, realisation=geology.deck_of(name))
    result = jobs.result(jobs.submit(job, retry=True))
    place = geology.study.place("operation")
    failure = f"{place}: a trial time step with the baseline's wells fails. {result.error}"
    if result.cause == Cause.TIMEOUT:
        found.deck_changes.append(skipped)
    elif result.cause in (Cause.CONVERGENCE, Cause.LOST):
        found.warnings.append(failure)
    elif result.error:
        found.problems.append(failure)
