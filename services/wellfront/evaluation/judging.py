"""From a simulation's result to a design's figures, objectives and constraints."""

from dataclasses import replace

import numpy as np

from wellfront.evaluation import objectives
from wellfront.evaluation.cautions import doubts
from wellfront.evaluation.deliverability import deliverability_of, shortfall_words
from wellfront.evaluation.front import percent
from wellfront.evaluation.lift import wet_wells
from wellfront.model.design import Cause, Evaluation, Objectives, Status
from wellfront.model.job import JobResult
from wellfront.model.outcome import Outcome
from wellfront.model.study import Study
from wellfront.model.trial import Constraints, Trial

_KNOWN_BEFORE_THE_RESULT = (
    "id",
    "start",
    "job_id",
    "reused",
    "predicted",
    "realisation",
    "number",
    "dry_wells",
    "well_count",
    "too_close",
)


def unjudged(design: Evaluation) -> Evaluation:
    """The design as it was before any result."""
    blank = Evaluation(design.wells, design.length, Objectives(design.objectives.cost))
    return replace(blank, **{name: getattr(design, name) for name in _KNOWN_BEFORE_THE_RESULT})


def judge(design: Evaluation, result: JobResult, study: Study, baseline: float | None) -> Evaluation:
    """The design with a result entered. `baseline` is the baseline's capacity, unless this design is that."""
    design = replace(unjudged(design), job_id=result.job_id, seconds=result.seconds, started=result.started)
    outcome = result.outcome
    if result.error or outcome is None:
        return replace(design, status=Status.FAILED, cause=result.cause, reason=result.error)
    capacity = objectives.capacity(study, outcome)
    margin, reason = _verification(outcome, study.cushion_gas)
    cause, deliverability = Cause.VERIFICATION, deliverability_of(study, outcome)
    if not reason:
        cause, reason = Cause.DELIVERABILITY, shortfall_words(study, deliverability)
    return replace(
        design,
        status=Status.REJECTED if reason else Status.FEASIBLE,
        cause=cause if reason else Cause.NONE,
        reason=reason,
        objectives=Objectives(design.objectives.cost, objectives.benefit(study, outcome)),
        capacity=capacity,
        gain_percent=percent(capacity, baseline) if baseline else 0.0,
        margin=margin,
        deliverability=deliverability,
        injected=_injected(outcome),
        wet_wells=wet_wells(study, outcome),
        shut_wells=outcome.shut_wells,
        beyond_thp_limit=outcome.beyond_thp_limit,
        beyond_bhp_limit=outcome.beyond_bhp_limit,
    )


def _verification(outcome: Outcome, cushion_gas: float) -> tuple[float, str]:
    """The margin, and why the design fails verification, or ""."""
    capacity = outcome.measured_gas - cushion_gas
    if capacity <= 0:
        measured = f"{outcome.measured_gas / 1e6:.6g} million m³"
        return min(capacity, -1.0), f"gas in place is {measured} when measured, no more than the cushion gas."
    margin = cushion_gas - outcome.lowest_gas
    if margin < 0:
        return (
            margin,
            f"the verification withdrawal ends {-margin / 1e6:.3g} million m³ above the cushion gas.",
        )
    return margin, ""


def _injected(outcome: Outcome) -> float:
    """Gas injected up to the measure time, sm³."""
    ends = np.minimum(outcome.profile.days, outcome.measure_day)
    return float(np.diff(ends, prepend=0) @ np.array(outcome.profile.injection_rate))


def trial_of(design: Evaluation) -> Trial:
    """The design as a search sees it.

    Its margins are that of verification, and that of deliverability if the study has the rule.
    Its two breaches are a doubt about its figures, and a well that Flow shut.
    """
    constraints = None
    if design.margin is not None:
        margins = [design.margin]
        if design.deliverability and design.deliverability.margin is not None:
            margins.append(design.deliverability.margin)
        constraints = Constraints(tuple(margins), (bool(doubts(design)), bool(design.shut_wells)))
    is_pending = design.status == Status.PENDING
    return Trial(design.design, design.objectives, constraints, is_pending, drillable=not design.too_close)
