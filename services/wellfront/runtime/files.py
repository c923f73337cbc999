"""Files in NATS's object store, under their hash. It is only a cache: the optimizer fills it on demand."""

import contextlib
import hashlib
import io
import time
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from nats.js import api
from nats.js.errors import NotFoundError as MissingError
from nats.js.object_store import ObjectStore

from wellfront.base.errors import LimitError, NotFoundError, UnavailableError

if TYPE_CHECKING:
    from wellfront.runtime.bus import Bus

# Asks the optimizer to put a file in the object store. It answers COMING; or why the file does not fit;
# or nothing, if there is no such file.
WANT = "wellfront.want"
COMING = b"coming"

_BUCKET = "wellfront"
_STREAM = f"OBJ_{_BUCKET}"
_SECONDS = 6 * 3600
_USABLE = 0.95  # of the store's size; the rest is for its own overhead


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def unknown_file(name: str) -> NotFoundError:
    """Also for a file that the caller may not see, so that the answer does not tell that it exists."""
    return NotFoundError(f"there is no model or grid {name[:70]!r}. Upload the model, and use the id given.")


class Files:
    def __init__(self, bus: "Bus", capacity: int) -> None:
        self._bus, self._capacity = bus, capacity

    async def bucket(self, resize: bool = False) -> ObjectStore:
        js = self._bus.js
        try:
            if resize and (config := (await js.stream_info(_STREAM)).config).max_bytes != self._capacity:
                await js.update_stream(config.evolve(max_bytes=self._capacity))
            return await js.object_store(_BUCKET)
        except MissingError:
            return await js.create_object_store(
                _BUCKET, api.ObjectStoreConfig(_BUCKET, ttl=_SECONDS, max_bytes=self._capacity)
            )

    def require_room(self, size: int) -> None:
        if size > _USABLE * self._capacity:
            raise LimitError(
                f"a file of {size >> 20} MiB does not fit the object store. "
                f"Have WELLFRONT_OBJECT_STORE_MB raised."
            )

    def put(self, data: bytes) -> str:
        """A full store is emptied: everything in it can be had again."""
        self.require_room(len(data))
        name = digest(data)

        async def put() -> None:
            if await self._size(name) is None:
                info = await self._bus.js.stream_info(_STREAM)
                if info.state.bytes + len(data) > _USABLE * (info.config.max_bytes or self._capacity):
                    await self._bus.js.purge_stream(_STREAM)
                await (await self.bucket()).put(name, data)

        self._bus.call(put(), _patience(len(data)))
        return name

    def get(self, name: str) -> bytes:
        async def get() -> bytes:
            buffer = io.BytesIO()  # without one, a download takes quadratic time
            await (await self.bucket()).get(name, writeinto=buffer)
            return buffer.getvalue()

        bus = self._bus
        if len(name) != 64 or name.strip("0123456789abcdef"):
            raise unknown_file(name)
        deadline = time.monotonic() + 20  # the caller tries again, and the optimizer goes on meanwhile
        while (size := bus.call(self._size(name))) is None:
            answer = bus.call(bus.client.request(WANT, name.encode(), timeout=5)).data
            if not answer:
                raise unknown_file(name)
            if answer != COMING:
                raise LimitError(answer.decode(errors="replace"))
            if time.monotonic() > deadline:
                raise UnavailableError("the optimizer has not yet put the model in the object store.")
            time.sleep(0.05)
        data = bus.call(get(), _patience(size))
        if digest(data) != name:
            self.forget(name)
            raise UnavailableError("a file in the object store was damaged, and is being fetched again.")
        return data

    def forget(self, name: str) -> None:
        async def delete() -> None:
            with contextlib.suppress(MissingError):
                await (await self.bucket()).delete(name)

        self._bus.call(delete())

    async def _size(self, name: str) -> int | None:
        """An object's size, unless it is missing or near its expiry."""
        try:
            info = await (await self.bucket()).get_info(name)
        except MissingError:
            return None
        age = datetime.now(UTC) - datetime.fromisoformat(info.mtime) if info.mtime else None
        return None if age and age.total_seconds() > 0.9 * _SECONDS else info.size


def _patience(size: int) -> float:
    """Seconds for a transfer. A download hangs if its object is removed meanwhile."""
    return 15 + size / 2e6
