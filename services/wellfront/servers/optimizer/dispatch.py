"""Publishes jobs, records their results, and publishes again whatever NATS has lost."""

import contextlib
import logging
import queue
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from google.protobuf.message import DecodeError
from prometheus_client import Counter, Gauge

from wellfront.base.errors import InputError, LimitError, NotFoundError, UnavailableError
from wellfront.model.job import Job, JobResult
from wellfront.runtime.bus import CANCEL, JOBS, RESULTS, ROLL_CALL, Bus, Delivery
from wellfront.runtime.files import COMING, WANT
from wellfront.servers.optimizer.store import Store
from wellfront.v1 import queue_pb2
from wellfront.wire.convert import decode, encode

log = logging.getLogger(__name__)

QUEUE_DEPTH = Gauge("wellfront_queue_depth", "Jobs that no simulator has taken yet.")
OUTSTANDING = Gauge("wellfront_jobs_outstanding", "Jobs without a result, waiting or running.")
REPUBLISHED = Counter(
    "wellfront_jobs_republished", "Jobs published again after NATS lost them or a worker gave up."
)
NATS_UP = Gauge("wellfront_nats_up", "Whether the optimizer can use JetStream.")

_NOTICE = 5  # s
_NO_SIMULATOR = "no simulator is taking jobs. One must be running, reach NATS, and have room on its disk."
_REMINDERS = 6  # times that a cancellation is announced, for workers that are still reconnecting


class Dispatcher:
    """Keeps the queues in step with the jobs that someone waits for."""

    def __init__(self, store: Store, bus: Bus) -> None:
        self._store, self._bus = store, bus
        self._lock = threading.Lock()
        self._waiting: dict[str, list[queue.SimpleQueue[str]]] = {}
        self._unwanted: dict[str, int] = {}
        self._stop = threading.Event()
        self._uploads = ThreadPoolExecutor(1)
        self._uploading: set[str] = set()
        self._queue_trouble = ""
        self._record_trouble = ""
        self._last_sound = time.monotonic()  # when the queue was last seen to work
        bus.listen(WANT, self._offer)
        OUTSTANDING.set_function(lambda: len(self._waiting))

    @property
    def fault(self) -> str:
        """What an administrator must mend before any job can run, if anything."""
        return self._bus.fault

    @property
    def obstacle(self) -> str:
        """Why jobs get no result at present, or "". A moment's trouble is not told."""
        has_lasted = time.monotonic() - self._last_sound > _NOTICE
        return self.fault or self._record_trouble or (self._queue_trouble if has_lasted else "")

    def start(self) -> None:
        """Connect, and begin to take results."""
        self._bus.start()
        for loop in (self._take_results, self._repair):
            threading.Thread(target=loop, daemon=True).start()

    def stop(self) -> None:
        """Take no more results."""
        self._stop.set()

    def submit(self, job: Job, inbox: queue.SimpleQueue[str], again: bool = False) -> None:
        """The job's id is put in `inbox` once its result is in the store.

        A job submitted `again` may be running or answered already, so it is left to `_repair`.
        """
        message = encode(job, queue_pb2.Job())
        self._store.add_job(message)
        with self._lock:
            if self._store.result(job.id):
                inbox.put(job.id)
                return
            self._waiting.setdefault(job.id, []).append(inbox)
            self._unwanted.pop(job.id, None)
        if not again:
            with contextlib.suppress(UnavailableError):
                self._bus.publish(JOBS, job.id, message.SerializeToString())

    def withdraw(self, inbox: queue.SimpleQueue[str], cancel: bool) -> None:
        """Stop waiting for an inbox's jobs. With `cancel`, also stop those that nobody else waits for."""
        deserted = []
        with self._lock:
            for name, inboxes in list(self._waiting.items()):
                inboxes[:] = [other for other in inboxes if other is not inbox]
                if not inboxes:
                    del self._waiting[name]
                    deserted.append(name)
        if cancel:
            self.abandon(deserted)

    def abandon(self, job_ids: list[str]) -> None:
        """Have `_repair` take jobs off the queue and stop their runs, as soon as NATS allows."""
        with self._lock:
            self._unwanted |= {name: _REMINDERS for name in job_ids if name not in self._waiting}

    def _drop_unwanted(self) -> None:
        with self._lock:
            names = list(self._unwanted)
        for name in names:
            self._bus.remove(JOBS, name)
        for name in names:
            self._bus.announce(CANCEL, name.encode())
        with self._lock:
            self._unwanted = {
                name: left - (name in names) for name, left in self._unwanted.items() if left > 1
            }

    def _wake(self, job_id: str) -> None:
        with self._lock:
            for inbox in self._waiting.pop(job_id, []):
                inbox.put(job_id)

    def _take_results(self) -> None:
        for delivery in self._bus.deliveries(RESULTS, self._stop):
            try:
                self._record(delivery)
            except UnavailableError as error:  # not acknowledged, so it comes again
                log.warning("a result waits: %s", error, extra={"job": delivery.name})
                self._record_trouble = str(error)
                continue
            except (NotFoundError, DecodeError) as error:  # `_repair` has the job run again
                log.warning("a result was unusable: %s", error, extra={"job": delivery.name})
            self._record_trouble = ""
            delivery.finish()

    def _record(self, delivery: Delivery) -> None:
        result = decode(JobResult, queue_pb2.JobResult.FromString(delivery.data()))
        with delivery.held():
            file = self._bus.files.get(result.blob_id) if result.blob_id else None
        self._store.add_result(result, file)
        self._wake(result.job_id)

    def _repair(self) -> None:
        while True:
            try:
                self._bus.ensure()
                self._drop_unwanted()
                self._publish_missing()
                QUEUE_DEPTH.set(self._bus.waiting(JOBS))
                NATS_UP.set(1)
                is_served = not self._waiting or self._bus.is_answered(ROLL_CALL)
                self._queue_trouble = "" if is_served else _NO_SIMULATOR
            except (UnavailableError, LimitError) as error:
                NATS_UP.set(0)
                self._queue_trouble = str(error)
            if not self._queue_trouble:
                self._last_sound = time.monotonic()
            if self._stop.wait(0.5):
                return

    def _publish_missing(self) -> None:
        with self._lock:
            expected = list(self._waiting)
        # In this order a job that moves from one queue to the other is seen at least once.
        present = self._bus.names(JOBS) | self._bus.names(RESULTS)
        for name in expected:
            if name in present or name not in self._waiting:
                continue
            job = self._store.job(name)
            if job is None:  # its model was deleted
                self._wake(name)
                continue
            self._bus.publish(JOBS, name, job.SerializeToString())
            REPUBLISHED.inc()
            log.info(
                "job published again", extra={"study": job.study_id, "design": job.design_id, "job": name}
            )

    def _offer(self, wanted: bytes) -> bytes:
        """Answer whether a file exists, and start putting it in the object store."""

        def upload() -> None:
            try:
                self._bus.files.put(self._store.file(name))
            except (UnavailableError, InputError) as error:
                log.warning("a file cannot be put in the object store: %s", error)
            finally:
                self._uploading.discard(name)

        name = wanted.decode(errors="replace")
        if not self._store.has_file(name):
            return b""
        try:
            self._bus.files.require_room(self._store.size_of(name))
        except LimitError as error:  # the store has been made smaller since the upload
            return str(error).encode()
        if name not in self._uploading:
            self._uploading.add(name)
            self._uploads.submit(upload)
        return COMING
