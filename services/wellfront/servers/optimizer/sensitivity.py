"""Simulates the baseline and some designs again under other numerical settings, in one realisation."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from wellfront.base.errors import InputError
from wellfront.evaluation import sensitivity
from wellfront.evaluation.judging import judge
from wellfront.model.design import BASELINE, Evaluation
from wellfront.model.sensitivity import Sensitivity, SensitivityCase
from wellfront.model.status import Realisation, StudyStatus
from wellfront.servers.optimizer.context import Context
from wellfront.servers.optimizer.geology import Geology
from wellfront.servers.optimizer.jobs import Jobs
from wellfront.servers.optimizer.store import Store


def check_sensitivity(
    context: Context, jobs: Jobs, study_id: str, ids: Sequence[str]
) -> Iterator[Sensitivity]:
    """The baseline's findings, and then each design's. Without `ids`, those of the picks."""
    status, study = context.store.status(study_id), context.study(study_id)
    designs = _chosen(context.store, study_id, ids)
    geology, realisation = Geology(context, study, status.model_id), _common_realisation(status, designs)
    settings = sensitivity.cases_of(study)
    baseline: list[float | None] = [None] * len(settings)
    for design in designs:  # one at a time, so that running studies get their turn
        variants = [_submit(geology, jobs, status, realisation, design, case) for case in settings]
        cases = []
        for n, (case, variant) in enumerate(zip(settings, variants, strict=True)):
            if variant.job_id:
                variant = judge(variant, jobs.result(variant.job_id), study, baseline[n])
            if design.id == BASELINE:
                baseline[n] = variant.capacity
            case = replace(case, design_id=design.id, capacity=variant.capacity, reason=variant.reason)
            cases.append(replace(case, gain_percent=variant.gain_percent if baseline[n] else None))
        survives, verdict = sensitivity.verdict(design.run_in(realisation.name) or design, cases)
        where = f"In {realisation.name}: " if realisation.name else ""
        found = Sensitivity(design.id, survives, where + verdict, tuple(cases))
        context.store.save_sensitivity(study_id, found)
        yield found


def _chosen(store: Store, study_id: str, ids: Sequence[str]) -> list[Evaluation]:
    store.status(study_id)
    feasible = store.standings(study_id)
    if BASELINE not in feasible:
        raise InputError("the study has no feasible baseline yet. Run it first.")
    names = dict.fromkeys([BASELINE, *(ids or store.ranking(study_id).picked)])
    designs = [store.design(study_id, name) for name in names]
    for name in names:
        if name not in feasible:
            raise InputError(f"design {name} is not feasible, so it has no gain to check. Choose another.")
    return designs


def _common_realisation(status: StudyStatus, designs: Sequence[Evaluation]) -> Realisation:
    """The first in which all the designs have passed verification."""
    for realisation in status.in_use:
        runs = [design.run_in(realisation.name) for design in designs]
        if all(run and run.margin is not None and run.margin >= 0 for run in runs):
            return realisation
    raise InputError(
        "there is no realisation in which all these designs pass verification. Check one at a time."
    )


def _submit(
    geology: Geology,
    jobs: Jobs,
    status: StudyStatus,
    realisation: Realisation,
    design: Evaluation,
    case: SensitivityCase,
) -> Evaluation:
    """The design under one setting: with its job, or rejected without one."""
    sample_step = case.sample_step or geology.study.sample_step
    variant, faults = geology.planner(realisation).assess(design.design, sample_step)
    run = design.run_in(realisation.name)
    if any(not (fault.misses_reservoir and run and fault.well in run.dry_wells) for fault in faults):
        return variant
    job = geology.forecast_job(status.id, replace(variant, id=design.id), realisation, status.restarts)
    assert job.forecast
    job = replace(job, forecast=sensitivity.under(case, job.forecast))
    return replace(variant, job_id=jobs.submit(job, retry=True))
