"""Takes jobs from the work queue, and answers each with a result."""

import logging
import threading
from collections.abc import Callable
from dataclasses import replace

from google.protobuf.message import DecodeError
from prometheus_client import Gauge, Histogram

from wellfront.base import archive
from wellfront.base.errors import InputError, LimitError, NotFoundError, StoppedError, UnavailableError
from wellfront.base.janitor import Janitor
from wellfront.flow import tasks
from wellfront.flow.engine import find_engine
from wellfront.model.design import Cause
from wellfront.model.job import Job, JobResult, Task
from wellfront.runtime.bus import CANCEL, JOBS, RESULTS, ROLL_CALL, Bus, Delivery
from wellfront.runtime.cache import Cache
from wellfront.runtime.models import LoadedModels
from wellfront.runtime.settings import Settings
from wellfront.v1 import queue_pb2 as pb
from wellfront.wire.convert import decode, encode

log = logging.getLogger(__name__)

SIMULATION_SECONDS = Histogram(
    "wellfront_simulation_seconds",
    "Time inside Flow for one run.",
    ["task"],
    buckets=(1, 2, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600),
)
BUSY = Gauge("wellfront_workers_busy", "Slots that are running Flow.")
SLOTS = Gauge("wellfront_worker_slots", "Runs of Flow that this simulator takes at once.")
MAX_DELIVERIES = 3
_ROOM = 128 << 20  # bytes of states and grids in memory


class _FlowKilledError(Exception):
    """Flow was killed, and the job has deliveries left."""


class Worker:
    """Runs up to `settings.slots` jobs at once."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._engine = find_engine(settings.flow, settings.flow_threads)
        self._janitor = Janitor(settings.scratch_dir)
        self._draining, self._abandoning = threading.Event(), threading.Event()
        self._cancelled: dict[str, bool] = {}  # for each job in hand
        self._threads = [threading.Thread(target=self._take_jobs, daemon=True) for _ in range(settings.slots)]
        self.bus = Bus(settings)
        self.models = LoadedModels(self.bus.files.get, self._janitor.folder, settings.allow_python)
        self._kept = Cache(self._load_files, 4, _ROOM, lambda files: sum(map(len, files.values())))

    def _load_files(self, blob_id: str) -> tasks.Files:
        """What a grid or history job kept."""
        return archive.contents(self.bus.files.get(blob_id))

    def start(self) -> None:
        """Begin to take jobs."""
        SLOTS.set(self._settings.slots)
        for warning in self._engine.warnings:
            log.warning(warning)
        for task in Task:
            SIMULATION_SECONDS.labels(task.value)  # so that Prometheus sees the first run as a rise
        self.bus.listen(CANCEL, self._cancel)
        self.bus.listen(ROLL_CALL, lambda _: b"here" if self.ready() else None)
        self.bus.start()
        for thread in self._threads:
            thread.start()

    def ready(self) -> bool:
        """Whether NATS and the scratch disk can be used."""
        return self.bus.usable() and tasks.has_room(self._janitor.folder)

    def drain(self) -> None:
        """Take no more jobs. Finish those in hand if there is time, and otherwise hand them back."""
        self._draining.set()
        timer = threading.Timer(self._settings.drain_seconds, self._abandoning.set)
        timer.start()
        for thread in self._threads:
            thread.join()
        timer.cancel()
        self._abandoning.set()
        self._janitor.close()

    def _perform(self, job: Job, stop: Callable[[], bool]) -> tuple[JobResult, tasks.Files]:
        def stopped() -> bool:
            return stop() or self._abandoning.is_set()

        model = self.models.get(job.model_id, job.realisation)
        state = self._kept.get(job.state_id)["UNRST"] if job.state_id else None
        grid = self._kept.get(job.grid_id) if job.draw and job.grid_id else None
        longest = self._settings.time_limit
        job = replace(job, time_limit=min(job.time_limit or longest, longest))
        with BUSY.track_inprogress():
            result, files = tasks.perform(job, model, state, self._engine, self._janitor, stopped, grid)
        SIMULATION_SECONDS.labels(job.task.value).observe(result.seconds)
        return result, files

    def _cancel(self, job_id: bytes) -> None:
        if (name := job_id.decode(errors="replace")) in self._cancelled:
            self._cancelled[name] = True

    def _take_jobs(self) -> None:
        for delivery in self.bus.deliveries(
            JOBS, self._draining, lambda: tasks.has_room(self._janitor.folder)
        ):
            self._cancelled[delivery.name] = False
            try:
                with delivery.held():
                    self._answer(delivery)
            except _FlowKilledError as error:  # not acknowledged, so it comes again as after a worker's death
                log.warning("job will be tried again: %s", error, extra={"job": delivery.name})
                continue
            except (StoppedError, UnavailableError, NotFoundError, OSError) as error:
                log.warning(
                    "job handed back: %s", str(error) or "it was stopped", extra={"job": delivery.name}
                )
            finally:
                self._cancelled.pop(delivery.name, None)
            # With no result this hands the job back: the optimizer sees it gone, and publishes it anew.
            # That way only a worker's death counts as a delivery.
            delivery.finish()

    def _answer(self, delivery: Delivery) -> None:
        ids = {"job": delivery.name}
        files: tasks.Files = {}
        try:
            job = decode(Job, pb.Job.FromString(delivery.data()))
            ids |= {"study": job.study_id, "design": job.design_id}
            if delivery.count > MAX_DELIVERIES:
                error = f"{MAX_DELIVERIES} simulators in turn died running it. Check their memory limit."
                result = JobResult(error=error, cause=Cause.LOST)
            else:
                log.info("job started", extra=ids)
                result, files = self._perform(job, lambda: self._cancelled.get(delivery.name, False))
        except (StoppedError, UnavailableError, NotFoundError, OSError):
            raise
        except (InputError, DecodeError) as problem:
            result = JobResult(error=str(problem), cause=Cause.INPUT)
        except Exception as fault:
            log.exception("job failed", extra=ids)
            result = JobResult(error=f"the simulator failed unexpectedly: {fault!r}", cause=Cause.CRASH)
        if result.cause == Cause.LOST and delivery.count < MAX_DELIVERIES:
            raise _FlowKilledError(result.error)
        log.info("job ended after %.1f s: %s", result.seconds, result.error or "done", extra=ids)
        self._publish(replace(result, job_id=delivery.name), files, ids)

    def _publish(self, result: JobResult, files: tasks.Files, ids: dict[str, str]) -> None:
        while True:  # the run may have taken hours, so it is worth waiting for NATS
            try:
                if files:
                    result = replace(result, blob_id=self.bus.files.put(archive.pack(files)))
                message = encode(result, pb.JobResult())
                return self.bus.publish(RESULTS, result.job_id, message.SerializeToString())
            except LimitError as error:
                result, files = JobResult(result.job_id, error=str(error), cause=Cause.CRASH), {}
            except UnavailableError as error:
                log.warning("the result waits: %s", error, extra=ids)
                if self._abandoning.wait(1) or self._cancelled.get(result.job_id):
                    raise
