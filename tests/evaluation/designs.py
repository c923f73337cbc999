"""Designs with made-up results, judged as the optimizer judges them. The baseline's capacity is 100."""

from wellfront.evaluation.judging import judge
from wellfront.model.design import Evaluation, Objectives
from wellfront.model.job import JobResult
from wellfront.model.outcome import Outcome
from wellfront.model.study import Operation, Study

CUSHION = 1000.0
PHASES = [{"mode": "inject", "days": 100, "measure": True}, {"mode": "withdraw", "days": 100, "verify": True}]
STUDY = Study.model_construct(cushion_gas=CUSHION, operation=Operation(phases=PHASES), wells=())


def design(name="d001", length=100.0, capacity=100.0, margin=5.0, error="", **outcome):
    found = Outcome(CUSHION + capacity, CUSHION - margin, **outcome)
    result = JobResult(f"job of {name}", None if error else found, error=error)
    blank = Evaluation((), length, Objectives(length), name)
    return judge(blank, result, STUDY, 100.0)
