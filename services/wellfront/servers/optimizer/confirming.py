"""Runs each pick from the start of the deck, until every pick has stood that test. It costs no budget.

With realisations, the first stands for all.
"""

from dataclasses import replace

from wellfront.evaluation import confirmation
from wellfront.model.design import Evaluation
from wellfront.model.status import Stage
from wellfront.servers.optimizer.study_run import StudyRun


def confirm_picks(run: StudyRun) -> None:
    """A pick that its full run refutes is marked, and the design that takes its place is tried next."""
    while designs := _unconfirmed_picks(run):
        names = ", ".join(design.id for design in designs)
        run.progress.update(seconds_left=None)
        run.progress.enter(Stage.CONFIRMING, f"confirming {names} by a run from the start of the deck")
        job_ids = [_submit(run, design) for design in designs]
        for design, job_id in zip(designs, job_ids, strict=True):
            _enter(run, design, job_id)


def _unconfirmed_picks(run: StudyRun) -> list[Evaluation]:
    picks = [run.trials.stored(name) for name in run.trials.ranking().recommended]
    return [design for design in picks if not (design.confirmed or design.estimated)]


def _submit(run: StudyRun, design: Evaluation) -> str:
    planned = run.planned(design, run.status.in_use[0], restart=False)
    run.trials.add_job(design.id, planned, confirms=True)
    return run.jobs.submit(replace(planned.job, design_id=design.id))


def _enter(run: StudyRun, design: Evaluation, job_id: str) -> None:
    result, restarted = run.jobs.result(job_id), design.run_in(run.status.in_use[0].name)
    assert restarted, "a pick has run on every realisation"
    checked = confirmation.confirmed(restarted, run.trials.judged(restarted, result))
    if checked.refuted:
        run.progress.warn(
            f"Design {design.id} was to be picked, and is marked instead. {checked.refuted} "
            "Designs that are not picks have had no such run."
        )
    with run.store.transaction():
        run.trials.revise(design.with_run(checked))
        run.take_note_of(result)
    run.progress.show()
