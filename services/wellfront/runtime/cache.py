"""A small cache for things that are large and slow to load."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Generic, TypeVar

_T = TypeVar("_T")


class Cache(Generic[_T]):
    """Keeps the most recently used values. Threads that want the same one wait for a single load."""

    def __init__(self, load: Callable[[str], _T], size: int) -> None:
        self._load, self._size = load, size
        self._lock = threading.Lock()
        self._slots: OrderedDict[str, tuple[threading.Lock, list[_T]]] = OrderedDict()

    def get(self, key: str) -> _T:
        with self._lock:
            loading, held = self._slots.setdefault(key, (threading.Lock(), []))
            self._slots.move_to_end(key)
        with loading:
            try:
                if not held:
                    held.append(self._load(key))
                return held[0]
            finally:
                with self._lock:
                    if not held:
                        self._slots.pop(key, None)
                    while len(self._slots) > self._size:
                        self._slots.popitem(last=False)

    def drop(self, key: str) -> None:
        with self._lock:
            self._slots.pop(key, None)
