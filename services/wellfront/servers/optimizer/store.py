"""The record: studies, designs, their simulations, and jobs."""

from collections.abc import Iterator
from dataclasses import replace

from wellfront.base.errors import NotFoundError
from wellfront.evaluation.cautions import may_be_picked
from wellfront.evaluation.front import Point
from wellfront.evaluation.judging import unjudged
from wellfront.evaluation.picks import Ranking, Standing, rank, standings_of
from wellfront.model.design import Evaluation, Simulation, Status
from wellfront.model.goals import Goals
from wellfront.model.job import JobResult
from wellfront.model.sensitivity import Sensitivity
from wellfront.model.status import StudyStatus
from wellfront.model.users import Caller
from wellfront.servers.optimizer.model_store import VISIBLE, ModelStore, seen_by
from wellfront.v1 import design_pb2, optimizer_pb2, queue_pb2
from wellfront.wire.convert import decode, encode
from wellfront.wire.records import evaluation_from, status_from, status_to

_PAGE = 200  # designs read at a time


def unknown_study(study_id: str) -> NotFoundError:
    """Also for a study that the caller may not see."""
    return NotFoundError(f"there is no study {study_id[:70]!r}. List the studies for their ids.")


class Store(ModelStore):
    """A list takes `after`, the number of the last row seen, and `count`; it gives numbered rows."""

    # Studies

    def save_study(self, request: optimizer_pb2.SubmitStudyRequest, status: StudyStatus) -> None:
        """Add a study, or replace its request and status."""
        self._run(
            "INSERT INTO studies (id, owner_group, group_key, model, request, status) "
            "VALUES (?, ?, ?, ?, ?, ?) "
            "ON CONFLICT (id) DO UPDATE SET request = excluded.request, status = excluded.status",
            status.id,
            status.group,
            request.idempotency_key or None,
            request.model_id,
            request.SerializeToString(),
            status_to(status).SerializeToString(),
        )

    def studies_of(self, model_id: str) -> list[tuple[str, str]]:
        """The id and the group of each study that uses a model."""
        return self._run("SELECT id, owner_group FROM studies WHERE model = ?", model_id)

    def save_status(self, status: StudyStatus) -> None:
        """Replace a study's status."""
        self._run(
            "UPDATE studies SET status = ? WHERE id = ?", status_to(status).SerializeToString(), status.id
        )

    def study_with_key(self, group: str, key: str) -> str | None:
        """The id of the group's study that was submitted with an idempotency key."""
        found = self._values("SELECT id FROM studies WHERE owner_group = ? AND group_key = ?", group, key)
        return next(iter(found), None)

    def _study(self, column: str, study_id: str) -> bytes:
        blobs = self._values(f"SELECT {column} FROM studies WHERE id = ?", study_id)
        if not blobs:
            raise unknown_study(study_id)
        return bytes(blobs[0])

    def request(self, study_id: str) -> optimizer_pb2.SubmitStudyRequest:
        """What a study was submitted with, and its defaults."""
        return optimizer_pb2.SubmitStudyRequest.FromString(self._study("request", study_id))

    def status(self, study_id: str) -> StudyStatus:
        """Raises NotFoundError if there is no such study."""
        return status_from(optimizer_pb2.Study.FromString(self._study("status", study_id)))

    def statuses(self, caller: Caller, after: int = 0, count: int = -1) -> list[tuple[int, StudyStatus]]:
        """The studies that the caller sees, oldest first."""
        rows = self._run(
            f"SELECT number, status FROM studies WHERE {VISIBLE} AND number > ? ORDER BY number LIMIT ?",
            *seen_by(caller),
            after,
            count,
        )
        return [(number, status_from(optimizer_pb2.Study.FromString(blob))) for number, blob in rows]

    def delete_study(self, study_id: str) -> None:
        """Its designs and jobs go with it."""
        self._run("DELETE FROM studies WHERE id = ?", study_id)

    # Designs

    def save_design(self, study_id: str, number: int, design: Evaluation) -> None:
        """Add or replace the design that was proposed as `number`, from 0."""
        message = encode(design, design_pb2.Design())
        self._run(
            "INSERT OR REPLACE INTO designs VALUES (?, ?, ?, ?, ?, ?, ?, ?, "
            "(SELECT coalesce(max(revision), 0) + 1 FROM designs WHERE study = ?))",
            study_id,
            number,
            design.id,
            message.status,
            design.objectives.cost,
            design.objectives.benefit,
            message.SerializeToString(),
            may_be_picked(design),
            study_id,
        )

    def design_messages(self, study_id: str, after: int, count: int) -> list[tuple[int, design_pb2.Design]]:
        """A study's designs in the order proposed, ready to be sent."""
        rows = self._run(
            "SELECT number, design FROM designs WHERE study = ? AND number > ? ORDER BY number LIMIT ?",
            study_id,
            after,
            count,
        )
        return [(number, design_pb2.Design.FromString(blob)) for number, blob in rows]

    def changed_designs(self, study_id: str, after: int, count: int) -> list[tuple[int, design_pb2.Design]]:
        """As `design_messages`, but numbered by revision, which each save of a design raises."""
        rows = self._run(
            "SELECT revision, design FROM designs WHERE study = ? AND revision > ? ORDER BY revision LIMIT ?",
            study_id,
            after,
            count,
        )
        return [(revision, design_pb2.Design.FromString(blob)) for revision, blob in rows]

    def designs(self, study_id: str) -> Iterator[Evaluation]:
        """All of a study's designs, in the order proposed."""
        after = -1
        while page := self.design_messages(study_id, after, _PAGE):
            yield from (evaluation_from(message) for _, message in page)
            after = page[-1][0]

    def design(self, study_id: str, design_id: str) -> Evaluation:
        """Raises NotFoundError if there is no such design."""
        blobs = self._values("SELECT design FROM designs WHERE study = ? AND id = ?", study_id, design_id)
        if not blobs:
            raise NotFoundError(f"the study has no design {design_id[:70]!r}. Its results list the ids.")
        return evaluation_from(design_pb2.Design.FromString(blobs[0]))

    def standings(self, study_id: str) -> dict[str, Standing]:
        """Those of the feasible designs, in the order proposed."""
        status = self.status(study_id)
        if status.is_ensemble or status.goals != Goals():  # the columns hold too little of each design
            return standings_of(list(self.designs(study_id)))
        rows = self._run(
            "SELECT id, cost, benefit, may_be_picked FROM designs "
            "WHERE study = ? AND status = ? ORDER BY number",
            study_id,
            design_pb2.DESIGN_STATUS_FEASIBLE,
        )
        return {name: Standing(Point(cost, benefit), bool(free)) for name, cost, benefit, free in rows}

    def ranking(self, study_id: str) -> Ranking:
        """The front and the picks, from the record."""
        return rank(self.standings(study_id), self.status(study_id).goals)

    def add_simulation(self, study_id: str, design_id: str, simulation: Simulation) -> None:
        """Record that a job belongs to a design."""
        self._run(
            "INSERT OR IGNORE INTO simulations VALUES (?, ?, ?, ?, ?)",
            study_id,
            design_id,
            simulation.realisation,
            simulation.job_id,
            simulation.confirms,
        )

    def simulations(self, study_id: str) -> list[tuple[str, Simulation]]:
        """A study's simulations, oldest first, each after its design's id."""
        rows = self._run(
            "SELECT design, job, realisation, confirms FROM simulations WHERE study = ? ORDER BY rowid",
            study_id,
        )
        return [(design, Simulation(job, name, bool(confirms))) for design, job, name, confirms in rows]

    def save_sensitivity(self, study_id: str, found: Sensitivity) -> None:
        """Add or replace a design's check."""
        blob = encode(found, design_pb2.Sensitivity()).SerializeToString()
        self._run("INSERT OR REPLACE INTO sensitivities VALUES (?, ?, ?)", study_id, found.design_id, blob)

    def sensitivities(self, study_id: str) -> list[Sensitivity]:
        """The checks made so far, the baseline's first."""
        blobs = self._values(
            "SELECT sensitivity FROM sensitivities WHERE study = ? ORDER BY design", study_id
        )
        return [decode(Sensitivity, design_pb2.Sensitivity.FromString(blob)) for blob in blobs]

    # Jobs

    def add_job(self, job: queue_pb2.Job) -> None:
        """A job is kept as it is published. One that is already stored stays as it is."""
        self._run(
            "INSERT OR IGNORE INTO jobs (id, study, model, job) VALUES (?, ?, ?, ?)",
            job.id,
            job.study_id or None,
            job.model_id,
            job.SerializeToString(),
        )

    def job(self, job_id: str) -> queue_pb2.Job | None:
        """A stored job, ready to be published."""
        blobs = self._values("SELECT job FROM jobs WHERE id = ?", job_id)
        return queue_pb2.Job.FromString(blobs[0]) if blobs else None

    def result(self, job_id: str) -> JobResult | None:
        """A job's result, if it has one."""
        blobs = self._values("SELECT result FROM jobs WHERE id = ? AND result IS NOT NULL", job_id)
        return decode(JobResult, queue_pb2.JobResult.FromString(blobs[0])) if blobs else None

    def unanswered(self, study_id: str) -> list[str]:
        """The ids of a study's jobs that have no result."""
        return self._values("SELECT id FROM jobs WHERE study = ? AND result IS NULL", study_id)

    def add_result(self, result: JobResult, file: bytes | None) -> None:
        """The first result of a job stands."""
        with self.transaction():
            if self._run("SELECT 1 FROM jobs WHERE id = ? AND result IS NULL", result.job_id):
                self._run(
                    "UPDATE jobs SET result = ?, failed = ?, file = ? WHERE id = ?",
                    encode(result, queue_pb2.JobResult()).SerializeToString(),
                    bool(result.error),
                    file and self._add_file(file),
                    result.job_id,
                )

    def forget_failure(self, job_id: str) -> None:
        """Remove a job if it failed, so that it can be tried again."""
        self._run("DELETE FROM jobs WHERE id = ? AND failed", job_id)

    def reopen_failures(self, study_id: str) -> None:
        """Have a study's failed runs tried again."""
        with self.transaction():
            self._run("UPDATE jobs SET result = NULL, failed = 0 WHERE study = ? AND failed", study_id)
            for number, design in enumerate(self.designs(study_id)):
                failed = [run for run in design.each_run if run.status == Status.FAILED]
                for run in failed:
                    design = design.with_run(unjudged(run))
                if failed:
                    self.save_design(study_id, number, replace(design, status=Status.PENDING))
