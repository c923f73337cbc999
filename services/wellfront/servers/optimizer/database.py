"""SQLite, and a folder of files by their hash, under one lock."""

import fcntl
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from wellfront.base.errors import InputError, NotFoundError, UnavailableError
from wellfront.base.text import write_atomically
from wellfront.runtime.files import digest
from wellfront.servers.optimizer.migrations import migrate


def unknown_model(model_id: str) -> NotFoundError:
    """Also for a model that the caller may not see."""
    return NotFoundError(f"there is no model {model_id[:70]!r}. Upload it first.")


class Database:
    """Only one process may have a folder open."""

    def __init__(self, folder: Path) -> None:
        self._files = folder / "files"
        self._lock = threading.RLock()
        try:
            folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            self._files.mkdir(exist_ok=True)
            self._owner = (folder / "lock").open("a")
            fcntl.flock(self._owner, fcntl.LOCK_EX | fcntl.LOCK_NB)
            self._db = sqlite3.connect(folder / "wellfront.db", check_same_thread=False)
            migrate(self._db, folder)
        except BlockingIOError:
            raise InputError(
                f"{folder}: another optimizer is using this data. Stop it, or use another folder."
            ) from None
        except (OSError, sqlite3.Error) as error:
            raise InputError(
                f"{folder}: the record cannot be opened: {error}. Check the folder and its disk."
            ) from None

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All that is inside is stored, or nothing. A full disk is an UnavailableError."""
        with self._lock:
            if self._db.in_transaction:
                yield
                return
            try:
                with self._db:
                    self._db.execute("BEGIN")
                    yield
            except sqlite3.IntegrityError:
                raise NotFoundError("the study or its model was deleted meanwhile.") from None
            except (sqlite3.OperationalError, OSError) as error:
                raise UnavailableError(
                    f"the optimizer cannot write its record: {error}. Free some disk space."
                ) from error

    def _run(self, sql: str, *values: object) -> list[Any]:
        with self.transaction():
            return self._db.execute(sql, values).fetchall()

    def _values(self, sql: str, *values: object) -> list[Any]:
        """The first column of each row."""
        return [row[0] for row in self._run(sql, *values)]

    def _add_file(self, data: bytes) -> str:
        name = digest(data)
        if not (self._files / name).exists():
            write_atomically(self._files / name, data)
        return name

    def has_file(self, name: str) -> bool:
        """Whether any text names a stored file."""
        return name.isalnum() and len(name) == 64 and (self._files / name).is_file()

    def size_of(self, name: str) -> int:
        """That of a stored file, in bytes."""
        return (self._files / name).stat().st_size

    def file(self, name: str) -> bytes:
        """A stored file's content."""
        if not self.has_file(name):
            raise unknown_model(name)
        return (self._files / name).read_bytes()

    def _keep_only_files(self, used: set[str]) -> list[str]:
        unused = [path for path in self._files.iterdir() if path.name not in used]
        for path in unused:
            path.unlink()
        return [path.name for path in unused]
