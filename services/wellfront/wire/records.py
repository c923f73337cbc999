"""Designs, statuses and jobs as messages, where more than a copy of the fields is needed."""

import hashlib
from dataclasses import replace

from wellfront.model.design import Evaluation
from wellfront.model.job import Job
from wellfront.model.status import StudyStatus
from wellfront.v1 import design_pb2, optimizer_pb2, queue_pb2
from wellfront.wire.convert import decode, encode

# All else in a job, whatever is added to it, tells one piece of work from another.
_NOT_PART_OF_THE_WORK = ("id", "design_id", "time_limit")


def evaluation_from(message: design_pb2.Design) -> Evaluation:
    """A design of release 1 has no objectives of its own: they were its length and its capacity."""
    message.well_count = message.well_count or len(message.wells)
    if not message.HasField("objectives"):
        message.objectives.cost = message.length
        if message.HasField("capacity"):
            message.objectives.benefit = message.capacity
    return decode(Evaluation, message)


def algorithm_name(message: optimizer_pb2.Study | optimizer_pb2.SubmitStudyRequest) -> str:
    """The algorithm in one word, or "" if the message names none."""
    if message.algorithm_name or not message.algorithm:
        return message.algorithm_name
    return optimizer_pb2.Algorithm.Name(message.algorithm).removeprefix("ALGORITHM_").lower()


def set_algorithm(message: optimizer_pb2.Study | optimizer_pb2.SubmitStudyRequest, name: str) -> None:
    """Name the algorithm, and give its number too if it has one."""
    message.algorithm_name = name
    if (member := f"ALGORITHM_{name.upper()}") in optimizer_pb2.Algorithm.keys():  # noqa: SIM118
        message.algorithm = optimizer_pb2.Algorithm.Value(member)


def status_from(message: optimizer_pb2.Study) -> StudyStatus:
    """A study's status from its message."""
    return replace(decode(StudyStatus, message), algorithm_name=algorithm_name(message))


def status_to(status: StudyStatus) -> optimizer_pb2.Study:
    """A study's status as a message."""
    message = encode(status, optimizer_pb2.Study())
    set_algorithm(message, status.algorithm_name)
    return message


def identified(job: Job) -> Job:
    """The job with the id of its content, so that equal work has one id."""
    work = encode(job, queue_pb2.Job())
    for name in _NOT_PART_OF_THE_WORK:
        work.ClearField(name)  # type: ignore[arg-type]
    return replace(job, id=hashlib.sha256(work.SerializeToString(deterministic=True)).hexdigest()[:32])
