"""What comes before the search in a study of one deck: the baseline, the history, and the restart check."""

from dataclasses import replace

from wellfront.base.errors import InputError
from wellfront.evaluation import baseline as baseline_checks
from wellfront.evaluation import confirmation
from wellfront.evaluation.cautions import surplus_remark
from wellfront.model.design import BASELINE, Evaluation, Status
from wellfront.model.job import JobResult
from wellfront.model.status import GIVEN, Stage
from wellfront.servers.optimizer import restarts
from wellfront.servers.optimizer.proposers import RemoteSearch
from wellfront.servers.optimizer.study_run import StudyRun


def prepare(run: StudyRun, baseline: Evaluation, search: RemoteSearch | None) -> None:
    """Run the whole baseline; for a search, also the history, while the search gets ready."""
    jobs = run.jobs
    history = jobs.submit(run.geology.history_job(run.status.id, run.status.in_use[0])) if search else ""
    full = _start_baseline(run, baseline)
    restarted = ""
    if search:
        run.progress.enter(Stage.PREPARING, "running the history and the baseline")
        search.prepare_paths()
        ended = jobs.result(history)
        if ended.error:  # so does the baseline, which keeps the log and the deck
            _enter_baseline(run, jobs.result(full))
        ended.require_success("the deck's own history fails. ")
        run.progress.update(history_seconds=ended.seconds, history_started=ended.started)
        run.progress.set_realisations([replace(run.status.in_use[0], state_id=ended.blob_id)])
        if restarts.is_worthwhile(run, run.status.in_use[0]):
            restarted = restarts.submit_check(run, run.status.in_use[0])
    run.progress.enter(Stage.PREPARING, "simulating the baseline")
    if search:
        search.prepare()
    result = jobs.result(full)
    _enter_baseline(run, result)
    result.require_success("the baseline's simulation fails. ")
    require_baseline(run, result)
    if restarted:
        restarts.decide(run, run.status.in_use[0], jobs.result(restarted))


def _start_baseline(run: StudyRun, baseline: Evaluation) -> str:
    """Submit the baseline's full run, and wait again for what was running before an interruption."""
    if not run.trials.entries:
        run.add_runs(replace(baseline, id=BASELINE), run.status.in_use, restart=False)
        return run.trials.baseline.job_id
    planned = run.planned(baseline, run.status.in_use[0], restart=False)
    run.trials.add_job(
        BASELINE, planned, confirms=True
    )  # a new one only if an earlier release ran the baseline
    for job_id in dict.fromkeys([planned.job.id, *run.trials.running()]):
        run.jobs.resume(job_id)
    return planned.job.id


def _enter_baseline(run: StudyRun, result: JobResult) -> None:
    stored = run.trials.stored(BASELINE)
    if stored.job_id == result.job_id:
        run.settle(result)
    elif not stored.confirmed:
        _replace_baseline(run, stored, result)


def _replace_baseline(run: StudyRun, stored: Evaluation, result: JobResult) -> None:
    """An earlier release ran the stored baseline, and may have read the deck in another way."""
    full = replace(run.trials.judged(stored, result), confirmed=not result.error)
    if stored.status == Status.FEASIBLE:
        result.require_success("the baseline's simulation fails. ")
        checked = confirmation.confirmed(stored, full)
        if checked.refuted:
            run.progress.warn(f"The baseline was run again, and its new figures stand. {checked.refuted}")
        full = replace(checked, refuted="")
    run.trials.revise(full)
    run.take_note_of(result)


def require_baseline(run: StudyRun, result: JobResult) -> None:
    """Warn of what the baseline shows, and raise InputError if no gain can be measured against it."""
    assert result.outcome
    study, baseline = run.geology.study, run.trials.baseline
    run.progress.warn(*baseline_checks.warnings(study, run.planner.facts, baseline, result.outcome))
    searching = run.status.algorithm_name != GIVEN
    if problem := baseline_checks.problem(study, baseline, searching):
        raise InputError(problem)
    if searching and (surplus := surplus_remark(baseline)):
        run.progress.update(notes=(*run.status.notes, surplus))
