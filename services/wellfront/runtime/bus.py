"""NATS JetStream for blocking code: the connection, and the two work queues.

Nothing here is the record. Whatever the server loses, the optimizer publishes again.
"""

import asyncio
import contextlib
import logging
import ssl
import threading
import time
from collections.abc import Callable, Coroutine, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.errors import Error as NatsError
from nats.js import api
from nats.js.errors import APIError
from nats.js.errors import NotFoundError as MissingError

from wellfront.base.errors import SetupError, UnavailableError
from wellfront.runtime.files import Files
from wellfront.runtime.nats_faults import cure_for, words_of
from wellfront.runtime.settings import Settings

log = logging.getLogger(__name__)
_T = TypeVar("_T")


@dataclass(frozen=True)
class Queue:
    """A work queue. Each message has a subject of its own, so that it can be found and removed."""

    stream: str
    consumer: str
    prefix: str


JOBS = Queue("WELLFRONT_JOBS", "simulators", "wellfront.jobs.")
RESULTS = Queue("WELLFRONT_RESULTS", "optimizer", "wellfront.results.")
CANCEL = "wellfront.cancel"  # carries the id of a job to stop
ROLL_CALL = "wellfront.simulators"  # each simulator that can take jobs answers

_QUEUE_SECONDS = 7 * 86_400
_PATIENCE = 30  # s
_GENERAL_CURE = "Check that it has JetStream, room on its disk, and no limits on our user's subjects."
_INLINE_BYTES = 900_000  # NATS carries 1 MiB; larger messages go through the object store
_BLOB_HEADER = "Wellfront-Blob"
_ALREADY_THERE = (10071, 10164)  # JetStream's codes for a wrong last sequence


class Bus:
    """It connects in the background and never gives up. Calls raise UnavailableError meanwhile.

    The one process that `leads` applies its settings to queues that already exist.
    """

    def __init__(self, settings: Settings, leads: bool = False) -> None:
        self._settings, self._leads = settings, leads
        self.fault = ""  # what an administrator must mend, before NATS can be used
        self._failing_since: float | None = None
        self.client = Client()
        self.js = self.client.jetstream()
        self._loop = asyncio.new_event_loop()
        self._listeners: dict[str, Callable[[bytes], bytes | None]] = {}
        self._started = threading.Event()
        self._last_error = ""
        self.ack_wait = settings.ack_wait
        self.files = Files(self, settings.object_store_mb << 20)

    def listen(self, subject: str, answer: Callable[[bytes], bytes | None]) -> None:
        """Before `start`. `answer` must not block."""
        self._listeners[subject] = answer

    def start(self) -> None:
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        self._connecting = asyncio.run_coroutine_threadsafe(self._connect(), self._loop)

    def close(self) -> None:
        self._connecting.cancel()
        with contextlib.suppress(UnavailableError):
            self.call(self.client.close())

    def connected(self) -> bool:
        return self._started.is_set() and self.client.is_connected

    def usable(self) -> bool:
        """Whether it is connected, and no fault is known."""
        return self.connected() and not self.fault

    def _report(self, error: Exception, cure: str) -> None:
        fault = f"NATS cannot be used: {words_of(error)}. {cure}"
        if fault != self.fault:
            log.error(fault)
        self.fault = fault

    async def _connect(self) -> None:
        async def complain(error: Exception) -> None:
            if cure := cure_for(error):
                self._report(error, cure)
            elif str(error) != self._last_error:
                self._last_error = str(error)
                log.warning("NATS: %s", error)

        async def answer(message: Msg) -> None:
            reply = self._listeners[message.subject](message.data)
            if message.reply and reply is not None:
                await message.respond(reply)

        settings = self._settings
        while True:  # the client closes for good on some errors, such as a refused password
            try:
                await self.client.connect(
                    settings.nats_url.split(","),
                    user=settings.nats_user,
                    password=settings.nats_password.get_secret_value() if settings.nats_password else None,
                    tls=ssl.create_default_context(cafile=settings.nats_tls_ca)
                    if settings.nats_tls_ca
                    else None,
                    max_reconnect_attempts=-1,
                    reconnect_time_wait=0.25,  # type: ignore[arg-type]
                    ping_interval=20,
                    error_cb=complain,
                )
                for subject in self._listeners:
                    await self.client.subscribe(subject, cb=answer)
                self._started.set()
                await self._stay_connected()
            except (NatsError, OSError) as error:
                await complain(error)
                await asyncio.sleep(1)
            self._started.clear()
            self.client = Client()
            self.js = self.client.jetstream()

    async def _stay_connected(self) -> None:
        """Try the queues until they work, and again while there is a fault, so that its cure is noticed."""
        has_worked = False
        while not self.client.is_closed:
            if self.client.is_connected and (self.fault or not has_worked):
                with contextlib.suppress(NatsError, OSError):
                    await self._ensure()
                    has_worked = True
            await asyncio.sleep(1)

    def call(self, work: Coroutine[Any, Any, _T], timeout: float = 10) -> _T:
        if not (self._started.wait(2) and self.client.is_connected):
            work.close()
            if self.fault:
                raise SetupError(self.fault)
            raise UnavailableError(f"NATS is unavailable: {self._last_error or 'no connection'}")
        try:
            return asyncio.run_coroutine_threadsafe(asyncio.wait_for(work, timeout), self._loop).result()
        except (NatsError, OSError) as error:
            if cure := cure_for(error):
                self._report(error, cure)
            if self.fault:
                raise SetupError(self.fault) from error
            raise UnavailableError(f"NATS is unavailable: {words_of(error)}") from error

    def ensure(self) -> None:
        """Create what is missing on the server."""
        self.call(self._ensure())

    async def _ensure(self) -> None:
        """An error with no known cure counts as a fault too, once it has lasted."""
        try:
            await self._create_missing(update=self._leads)
        except (NatsError, OSError) as error:
            self._failing_since = self._failing_since or time.monotonic()
            has_lasted = self.client.is_connected and time.monotonic() - self._failing_since > _PATIENCE
            if cure := cure_for(error) or (_GENERAL_CURE if has_lasted else ""):
                self._report(error, cure)
            raise
        if self.fault:
            log.info("NATS can be used again")
        self.fault, self._failing_since = "", None

    async def _create_missing(self, update: bool) -> None:
        for queue in (JOBS, RESULTS):
            try:
                config = (await self.js.consumer_info(queue.stream, queue.consumer)).config
            except MissingError:
                config = None
                await self.js.add_stream(
                    name=queue.stream,
                    subjects=[f"{queue.prefix}*"],
                    retention=api.RetentionPolicy.WORK_QUEUE,
                    max_age=_QUEUE_SECONDS,
                )
            wait = self._settings.ack_wait if queue is JOBS else 5
            if config is None or (update and config.ack_wait != wait):
                await self.js.add_consumer(
                    queue.stream,
                    durable_name=queue.consumer,
                    ack_wait=wait,
                    max_ack_pending=-1,
                    max_waiting=4096,
                )
            if queue is JOBS:
                self.ack_wait = (config.ack_wait if config and not update else None) or wait
        await self.files.bucket(update)

    def announce(self, subject: str, data: bytes) -> None:
        self.call(self.client.publish(subject, data))

    def publish(self, queue: Queue, name: str, data: bytes) -> None:
        """Add a message, unless one of that name is already in the queue."""
        headers = {api.Header.EXPECTED_LAST_SUBJECT_SEQUENCE.value: "0"}
        if len(data) > _INLINE_BYTES:
            headers[_BLOB_HEADER], data = self.files.put(data), b""

        async def publish() -> None:
            try:
                await self.js.publish(queue.prefix + name, data, headers=headers)
            except APIError as error:
                if error.err_code not in _ALREADY_THERE:
                    raise

        self.call(publish())

    def remove(self, queue: Queue, name: str) -> None:
        self.call(self.js.purge_stream(queue.stream, subject=queue.prefix + name))

    def names(self, queue: Queue) -> set[str]:
        """The messages in a queue, waiting or being worked on."""
        state = self.call(self.js.stream_info(queue.stream, subjects_filter=f"{queue.prefix}*")).state
        return {subject.removeprefix(queue.prefix) for subject in state.subjects or {}}

    def waiting(self, queue: Queue) -> int:
        return self.call(self.js.consumer_info(queue.stream, queue.consumer)).num_pending or 0

    def is_answered(self, subject: str) -> bool:
        """Whether anyone answers a request within a second."""
        try:
            self.call(self.client.request(subject, b"", timeout=1))
        except UnavailableError:
            return False
        return True

    def deliveries(
        self, queue: Queue, stop: threading.Event, able: Callable[[], bool] = lambda: True
    ) -> Iterator["Delivery"]:
        """One message at a time, while `able`, until `stop`."""

        async def fetch(subscription: Any) -> list[Msg]:
            try:
                return list(await subscription.fetch(1, timeout=1))
            except TimeoutError:
                return []

        while not stop.is_set():
            subscription = None
            try:
                self.ensure()
                client = self.client
                subscription = self.call(self.js.pull_subscribe_bind(queue.consumer, queue.stream))
                while not stop.is_set() and client is self.client:
                    if not able():
                        stop.wait(1)
                        continue
                    for message in self.call(fetch(subscription)):
                        yield Delivery(self, message, message.subject.removeprefix(queue.prefix))
            except UnavailableError:
                stop.wait(0.25)
            finally:
                if subscription:
                    with contextlib.suppress(UnavailableError):
                        self.call(subscription.unsubscribe())

    @contextlib.contextmanager
    def holding(self, message: Msg) -> Iterator[None]:
        async def hold() -> None:
            while True:
                await asyncio.sleep(self.ack_wait / 4)
                with contextlib.suppress(NatsError):
                    await message.in_progress()

        heartbeat = asyncio.run_coroutine_threadsafe(hold(), self._loop)
        try:
            yield
        finally:
            heartbeat.cancel()


@dataclass(frozen=True)
class Delivery:
    bus: Bus
    message: Msg
    name: str

    @property
    def count(self) -> int:
        """How often it has been handed out, this time included."""
        return self.message.metadata.num_delivered

    def data(self) -> bytes:
        blob = (self.message.headers or {}).get(_BLOB_HEADER)
        return self.bus.files.get(blob) if blob else self.message.data

    def held(self) -> contextlib.AbstractContextManager[None]:
        """Keep the server from handing it to another worker."""
        return self.bus.holding(self.message)

    def finish(self) -> None:
        """Take it off the queue. If that is lost, the message comes again, which is harmless."""
        with contextlib.suppress(UnavailableError):
            self.bus.call(self.message.ack_sync(timeout=2))
