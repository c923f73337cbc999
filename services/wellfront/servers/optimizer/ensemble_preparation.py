"""What comes before the search with realisations: which of them Flow can run, and the baseline on each."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from prometheus_client import Counter

from wellfront.evaluation import ensemble
from wellfront.evaluation.cautions import marks
from wellfront.model.design import BASELINE, Cause, Evaluation, Status
from wellfront.model.status import GIVEN, Realisation, Stage
from wellfront.servers.optimizer import restarts
from wellfront.servers.optimizer.geology import left_out_warnings
from wellfront.servers.optimizer.preparation import require_baseline
from wellfront.servers.optimizer.study_run import StudyRun

LEFT_OUT = Counter(
    "wellfront_realisations_left_out", "Realisations whose history or baseline Flow could not run."
)


def prepare_ensemble(run: StudyRun, baseline: Evaluation, searching: bool) -> None:
    """Run each history, and the baseline on every realisation. Then hold some out of the search."""
    for job_id in run.trials.running():
        run.jobs.resume(job_id)
    first = run.status.in_use[0]
    may_restart = (searching or bool(run.geology.draws)) and restarts.is_worthwhile(run, first)
    if searching or may_restart:
        run.progress.enter(Stage.PREPARING, "running the histories")
        _run_histories(run)
    run.progress.enter(Stage.PREPARING, "simulating the baseline on every realisation")
    if may_restart and all(run.geology.model(deck).can_restart for deck in run.geology.decks):
        _check_restart(run, baseline)
    _run_baseline(run, baseline, run.status.in_use, run.status.restarts)
    if run.status.algorithm_name != GIVEN:
        unseen = ensemble.held_out([each.name for each in run.status.in_use])
        run.progress.set_realisations(
            [replace(r, held_out=r.name in unseen) for r in run.status.realisations]
        )
    run.trials.fix_ensemble(run.status.in_use)
    result = run.store.result(run.trials.baseline.job_id)
    assert result
    run.take_note_of(result)
    _warn_of_the_baseline(run)
    require_baseline(run, result)


def _run_histories(run: StudyRun) -> None:
    jobs = {each.name: run.geology.history_job(run.status.id, each) for each in run.status.in_use}
    distinct = {job.realisation: job for job in jobs.values()}
    submitted = {deck: run.jobs.submit(job) for deck, job in distinct.items()}
    results = {deck: run.jobs.result(job_id) for deck, job_id in submitted.items()}
    if run.geology.draws:
        results[""].require_success("the deck's own history fails. ")
    realisations, reasons = [], {}
    for each in run.status.realisations:
        result = results.get(run.geology.deck_of(each.name))
        realisations.append(replace(each, state_id=result.blob_id) if result else each)
        if result and result.error:
            reasons[each.name] = f"its own history fails. {result.error}"
    first = next(iter(results.values()))
    run.progress.update(history_seconds=first.seconds, history_started=first.started)
    run.progress.set_realisations(realisations)
    _leave_out(run, reasons)


def _check_restart(run: StudyRun, baseline: Evaluation) -> None:
    """The first realisation that Flow can run decides for all."""
    first = None
    while first != run.status.in_use[0]:
        first = run.status.in_use[0]
        restarted = restarts.submit_check(run, first)
        _run_baseline(run, baseline, [first], restart=False)
    restarts.decide(run, run.status.in_use[0], run.jobs.result(restarted))


def _run_baseline(
    run: StudyRun, blank: Evaluation, realisations: Sequence[Realisation], restart: bool
) -> None:
    baseline = (
        run.trials.stored(BASELINE) if run.trials.entries else replace(blank, id=BASELINE, dry_wells=())
    )
    if missing := [each for each in realisations if not baseline.run_in(each.name)]:
        run.add_runs(baseline, missing, restart)
    for waiting in run.trials.baseline.runs:
        if waiting.status == Status.PENDING:
            run.settle(run.jobs.result(waiting.job_id))
            run.progress.show()
    reasons = {}
    for ended in run.trials.baseline.runs:
        if ended.status == Status.FAILED:
            reasons[ended.realisation] = f"the baseline's simulation fails. {ended.reason}"
        elif (ended.capacity or 0) <= 0:
            reasons[ended.realisation] = f"the baseline has no capacity: {ended.reason}"
    _leave_out(run, reasons)


def _leave_out(run: StudyRun, reasons: Mapping[str, str]) -> None:
    realisations = []
    for each in run.status.realisations:
        if each.name in reasons and not each.left_out:
            LEFT_OUT.inc()
            each = replace(each, left_out=" ".join(reasons[each.name].split()))
        realisations.append(each)
    run.geology.require_enough(realisations)
    run.progress.set_realisations(realisations)
    run.progress.warn(*left_out_warnings(realisations))


def _warn_of_the_baseline(run: StudyRun) -> None:
    runs = run.trials.baseline.runs
    failing = [each.realisation for each in runs if each.cause == Cause.VERIFICATION]
    passing = len(runs) - len(failing)
    if 0 < passing < run.geology.study.min_passing * len(runs) - 1e-9:
        run.progress.warn(
            f"The baseline passes verification on only {passing} of the {len(runs)} realisations, which is "
            "below min_passing. Designs need pass on no more than that. Consider a higher cushion_gas."
        )
    if marked := [each.realisation for each in runs if marks(each)]:
        run.progress.warn(
            f"In {', '.join(marked)} Flow breaks a pressure limit in the baseline too, so a breach there "
            "marks no other design."
        )
