from dataclasses import fields, replace

import pytest

from wellfront import load_study
from wellfront.model.connection import Connection
from wellfront.model.design import Cause, DesignWell, Evaluation, Objectives, Status
from wellfront.model.draw import Draw
from wellfront.model.forecast import Forecast, NewWell
from wellfront.model.job import Job, Task
from wellfront.model.outcome import Breach, Outcome, Profile, ShutWell
from wellfront.model.plan import Plan, Section
from wellfront.model.status import Stage, State, StudyStatus
from wellfront.v1 import design_pb2, queue_pb2
from wellfront.wire.convert import decode, encode
from wellfront.wire.records import evaluation_from, identified, status_from, status_to

CONNECTION = Connection(1, 2, 3, 4.5, 6.5, "X", 7, 8, 1)


def sent(message):
    return type(message).FromString(message.SerializeToString())


@pytest.fixture
def job(tiny):
    well = NewWell(name="W1", diameter=0.2, connections=(CONNECTION,))
    return Job(
        Task.FORECAST,
        "model",
        "study",
        "d001",
        Forecast(operation=load_study(tiny).spec.operation, wells=(well,)),
    )


def test_a_design_comes_back_as_it_was_sent():
    plan = Plan((1.0, 2.0, -3.0), 40.0, (Section(100.0), Section(50.0, 3.0)))
    well = DesignWell("W1", {"hold": 5.0}, plan, 150.0, 5.0, (CONNECTION,), "V1", 12.0)
    breach = Breach("W1", 28, 3.5, True, True)
    outcome = Outcome(
        9.0, 1.0, 2.0, Profile((1.0,), (2.0,)), shut_wells=(ShutWell("W1", "why", "2027-01-02"),)
    )
    design = Evaluation(
        (well,), 150.0, Objectives(150.0, 0.0), "d001", 1, Status.REJECTED, Cause.VERIFICATION
    )
    design = replace(
        design, capacity=0.0, beyond_bhp_limit=(breach,), outcome=outcome, refuted="no", well_count=1
    )
    assert evaluation_from(sent(encode(design, design_pb2.Design()))) == design


@pytest.mark.parametrize("stage", Stage)
def test_a_status_comes_back_as_it_was_sent(stage):
    status = StudyStatus("id", algorithm_name="nsga2", state=State.INVALID, stage=stage, warnings=("one",))
    assert status_from(sent(status_to(status))) == status


def test_a_job_comes_back_as_it_was_sent(job):
    for enforced in (True, False):
        operation = job.forecast.operation.model_copy(update={"enforce_max_thp": enforced})
        forecast = job.forecast.model_copy(update={"operation": operation})
        back = decode(Job, sent(encode(replace(job, forecast=forecast), queue_pb2.Job())))
        assert back.forecast.model_dump() == forecast.model_dump()


@pytest.mark.parametrize("name", [field.name for field in fields(Job)])
def test_every_field_of_a_job_changes_its_id_but_those_that_only_label_it(job, name):
    others = {"task": Task.TRIAL, "forecast": job.forecast.model_copy(update={"max_step_days": 2.0})}
    others["draw"] = Draw(1, 0.5, 400.0, 5.0)
    value = others.get(name) or ("other" if isinstance(getattr(job, name), str) else 99)
    same = identified(replace(job, **{name: value})).id == identified(job).id
    assert same == (name in ("id", "design_id", "time_limit"))
