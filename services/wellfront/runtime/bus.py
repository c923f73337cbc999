"""NATS JetStream for blocking code: two work queues and a cache of files.

Nothing here is the record. Whatever the server loses, the optimizer publishes again.
"""

import asyncio
import contextlib
import hashlib
import io
import logging
import ssl
import threading
import time
from collections.abc import Callable, Coroutine, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, TypeVar

from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.errors import Error as NatsError
from nats.js import api
from nats.js.errors import APIError
from nats.js.errors import NotFoundError as MissingError
from nats.js.object_store import ObjectStore

from wellfront.errors import NotFoundError, UnavailableError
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
WANT = "wellfront.want"  # asks the optimizer to put a file in the object store

_BUCKET = "wellfront"
_BLOB_SECONDS = 6 * 3600
_QUEUE_SECONDS = 7 * 86_400
_INLINE_BYTES = 900_000  # NATS carries 1 MiB; larger messages go through the object store
_BLOB_HEADER = "Wellfront-Blob"
_ALREADY_THERE = (10071, 10164)  # JetStream's codes for a wrong last sequence


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class Bus:
    """It connects in the background and never gives up. Calls raise UnavailableError meanwhile."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._client = Client()
        self._js = self._client.jetstream()
        self._loop = asyncio.new_event_loop()
        self._listeners: dict[str, Callable[[bytes], bytes | None]] = {}
        self._started = threading.Event()
        self._last_error = ""
        self.ack_wait = settings.ack_wait

    def listen(self, subject: str, answer: Callable[[bytes], bytes | None]) -> None:
        """Before `start`. `answer` must not block."""
        self._listeners[subject] = answer

    def start(self) -> None:
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        self._connecting = asyncio.run_coroutine_threadsafe(self._connect(), self._loop)

    def close(self) -> None:
        self._connecting.cancel()
        with contextlib.suppress(UnavailableError):
            self.call(self._client.close())

    def connected(self) -> bool:
        return self._started.is_set() and self._client.is_connected

    async def _connect(self) -> None:
        async def complain(error: Exception) -> None:
            if str(error) != self._last_error:
                self._last_error = str(error)
                log.warning("NATS: %s", error)

        async def answer(message: Msg) -> None:
            reply = self._listeners[message.subject](message.data)
            if message.reply and reply is not None:
                await message.respond(reply)

        settings = self._settings
        while True:  # the client closes for good on some errors, such as a refused password
            try:
                await self._client.connect(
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
                    await self._client.subscribe(subject, cb=answer)
                self._started.set()
                while not self._client.is_closed:
                    await asyncio.sleep(1)
            except (NatsError, OSError) as error:
                await complain(error)
                await asyncio.sleep(1)
            self._started.clear()
            self._client = Client()
            self._js = self._client.jetstream()

    def call(self, work: Coroutine[Any, Any, _T], timeout: float = 10) -> _T:
        if not (self._started.wait(2) and self._client.is_connected):
            work.close()
            raise UnavailableError(f"NATS is unavailable: {self._last_error or 'no connection'}")
        try:
            return asyncio.run_coroutine_threadsafe(asyncio.wait_for(work, timeout), self._loop).result()
        except (NatsError, OSError) as error:
            raise UnavailableError(f"NATS is unavailable: {str(error) or 'no answer in time'}") from error

    def ensure(self, update: bool = False) -> None:
        """Create what is missing on the server. With `update`, also apply this process's settings."""
        self.call(self._ensure(update))

    async def _ensure(self, update: bool) -> None:
        for queue in (JOBS, RESULTS):
            try:
                config = (await self._js.consumer_info(queue.stream, queue.consumer)).config
            except MissingError:
                config = None
                await self._js.add_stream(
                    name=queue.stream,
                    subjects=[f"{queue.prefix}*"],
                    retention=api.RetentionPolicy.WORK_QUEUE,
                    max_age=_QUEUE_SECONDS,
                )
            wait = self._settings.ack_wait if queue is JOBS else 5
            if config is None or (update and config.ack_wait != wait):
                await self._js.add_consumer(
                    queue.stream,
                    durable_name=queue.consumer,
                    ack_wait=wait,
                    max_ack_pending=-1,
                    max_waiting=4096,
                )
            if queue is JOBS:
                self.ack_wait = (config.ack_wait if config and not update else None) or wait
        await self._bucket()

    async def _bucket(self) -> ObjectStore:
        try:
            return await self._js.object_store(_BUCKET)
        except MissingError:
            config = api.ObjectStoreConfig(
                _BUCKET, ttl=_BLOB_SECONDS, max_bytes=self._settings.object_store_mb << 20
            )
            return await self._js.create_object_store(_BUCKET, config)

    def announce(self, subject: str, data: bytes) -> None:
        self.call(self._client.publish(subject, data))

    def publish(self, queue: Queue, name: str, data: bytes) -> None:
        """Add a message, unless one of that name is already in the queue."""
        headers = {api.Header.EXPECTED_LAST_SUBJECT_SEQUENCE.value: "0"}
        if len(data) > _INLINE_BYTES:
            headers[_BLOB_HEADER], data = self.put(data), b""

        async def publish() -> None:
            try:
                await self._js.publish(queue.prefix + name, data, headers=headers)
            except APIError as error:
                if error.err_code not in _ALREADY_THERE:
                    raise

        self.call(publish())

    def remove(self, queue: Queue, name: str) -> None:
        self.call(self._js.purge_stream(queue.stream, subject=queue.prefix + name))

    def names(self, queue: Queue) -> set[str]:
        """The messages in a queue, waiting or being worked on."""
        state = self.call(self._js.stream_info(queue.stream, subjects_filter=f"{queue.prefix}*")).state
        return {subject.removeprefix(queue.prefix) for subject in state.subjects or {}}

    def waiting(self, queue: Queue) -> int:
        return self.call(self._js.consumer_info(queue.stream, queue.consumer)).num_pending or 0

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
                client = self._client
                subscription = self.call(self._js.pull_subscribe_bind(queue.consumer, queue.stream))
                while not stop.is_set() and client is self._client:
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

    def put(self, data: bytes) -> str:
        """Cache a file under its hash. A full store is emptied: everything in it can be had again."""
        name = digest(data)
        if len(data) > (self._settings.object_store_mb << 20) * 0.95:
            raise UnavailableError(
                f"a file of {len(data) >> 20} MiB needs a larger WELLFRONT_OBJECT_STORE_MB."
            )

        async def put() -> None:
            bucket = await self._bucket()
            if await _fresh(bucket, name) is None:
                used = (await self._js.stream_info(f"OBJ_{_BUCKET}")).state.bytes
                if used + len(data) > (self._settings.object_store_mb << 20) * 0.95:
                    await self._js.purge_stream(f"OBJ_{_BUCKET}")
                await bucket.put(name, data)

        self.call(put(), _patience(len(data)))
        return name

    def get(self, name: str) -> bytes:
        """A file by its hash. If the store lacks it, the optimizer is asked to put it there."""

        async def size() -> int | None:
            return await _fresh(await self._bucket(), name)

        async def get() -> bytes:
            buffer = io.BytesIO()
            await (await self._bucket()).get(name, writeinto=buffer)
            return buffer.getvalue()

        unknown = NotFoundError(
            f"there is no model or grid {name[:70]!r}. Upload the model, and use the id given."
        )
        if len(name) != 64 or name.strip("0123456789abcdef"):
            raise unknown
        deadline = time.monotonic() + 600
        while (length := self.call(size())) is None:
            if not self.call(self._client.request(WANT, name.encode(), timeout=5)).data:
                raise unknown
            if time.monotonic() > deadline:
                raise UnavailableError("the optimizer cannot put the model in the object store. See its log.")
            time.sleep(0.05)
        data = self.call(get(), _patience(length))
        if digest(data) != name:
            self.forget(name)
            raise UnavailableError("a file in the object store was damaged, and is being fetched again.")
        return data

    def forget(self, name: str) -> None:
        async def delete() -> None:
            with contextlib.suppress(MissingError):
                await (await self._bucket()).delete(name)

        self.call(delete())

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


def _patience(size: int) -> float:
    """Seconds for a transfer. A download hangs if its object is removed meanwhile."""
    return 15 + size / 2e6


async def _fresh(bucket: ObjectStore, name: str) -> int | None:
    """An object's size, unless it is missing or near its expiry."""
    try:
        info = await bucket.get_info(name)
    except MissingError:
        return None
    age = datetime.now(UTC) - datetime.fromisoformat(info.mtime) if info.mtime else None
    return None if age and age.total_seconds() > _BLOB_SECONDS * 0.9 else info.size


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
        return self.bus.get(blob) if blob else self.message.data

    def held(self) -> contextlib.AbstractContextManager[None]:
        """Keep the server from handing it to another worker."""
        return self.bus.holding(self.message)

    def finish(self) -> None:
        """Take it off the queue. If that is lost, the message comes again, which is harmless."""
        with contextlib.suppress(UnavailableError):
            self.bus.call(self.message.ack_sync(timeout=2))
