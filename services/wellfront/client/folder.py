"""A run's output folder: its results, and the way back to the study that they came from."""

import fcntl
import json
import secrets
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from wellfront.base.errors import InputError, UnavailableError
from wellfront.base.text import file_name, write_atomically
from wellfront.client import reading
from wellfront.client.calls import Client
from wellfront.client.stack import Stack, private_settings
from wellfront.model.design import Evaluation, Status
from wellfront.model.results import Results
from wellfront.model.status import StudyStatus
from wellfront.report import files
from wellfront.report.results import results_of
from wellfront.runtime.settings import load_settings, usable_cores

REPORT = "report.html"
CSV = "designs.csv"
LOGS = "logs"


def default_workers() -> int:
    """One simulation for each core that Flow would fill, and at most four."""
    return max(1, min(usable_cores() // load_settings().flow_threads, 4))


class Folder:
    """`.wellfront/` holds the record of a local run; its `link.json` names the study and server."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._own = path / ".wellfront"
        self._live = self._own / "running.json"  # how to reach the private stack, while there is one
        self.stack: Stack | None = None

    def _link(self) -> dict[str, Any]:
        try:
            return dict(json.loads((self._own / "link.json").read_bytes()))
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except ValueError:
            raise InputError(f"{self._own / 'link.json'}: is damaged. Restore it from a copy.") from None

    def remember(self, **facts: str | None) -> None:
        """Keep the study's id, or the server's address, in link.json."""
        link = {"format": 1, "key": secrets.token_hex(16), **self._link(), **facts}
        if link != self._link():
            write_atomically(self._own / "link.json", json.dumps(link).encode())

    @property
    def key(self) -> str:
        """The idempotency key by which the same command resumes the study."""
        return str(self._link()["key"])

    @property
    def server(self) -> str | None:
        """The optimizer's address, or None for a local study."""
        return self._link().get("server")

    @property
    def study_id(self) -> str:
        """Raises InputError if no study has been run here."""
        if not (study := self._link().get("study")):
            raise InputError(f"{self.path}: holds no study. Name the --out folder of `wellfront run`.")
        return str(study)

    @contextmanager
    def for_run(self, server: str | None, workers: int) -> Iterator[Client]:
        """A client of the server, or of a private stack. The folder is locked meanwhile."""
        if server and self._link().get("study") and not self.server:
            raise InputError(f"{self.path}: holds a local study. Leave out --server, or use another folder.")
        if not self._link() and (self.path / files.FILE).exists():
            raise InputError(
                f"{self.path}: holds results but not their record (.wellfront). Use another folder."
            )
        try:
            self._own.mkdir(parents=True, exist_ok=True, mode=0o700)
        except OSError as error:
            raise InputError(
                f"{self.path}: cannot be written: {error.strerror}. Choose another --out."
            ) from None
        with self._locked() as free:
            if not free:
                raise InputError(f"{self.path}: another wellfront is using it. Wait, or use another folder.")
            self.remember(server=server or (self.server if self._link().get("study") else None))
            with self._client(workers) as client:
                yield client

    @contextmanager
    def for_reading(self, workers: int = 1) -> Iterator[Client]:
        """A client of the run that is going on here, or else of a stack of its own."""
        study_id = self.study_id
        with self._locked() as free:
            if free or self.server:
                with self._client(workers) as client:
                    yield client
                return
        try:
            live = json.loads(self._live.read_bytes())
        except FileNotFoundError:
            raise UnavailableError(
                f"{self.path}: another wellfront is starting here. Try again shortly."
            ) from None
        with closing(Client(live["address"], private_settings(live["token"]))) as client:
            client.study(study_id)
            yield client

    @contextmanager
    def _locked(self) -> Iterator[bool]:
        with (self._own / "user.lock").open("a") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                free = False
            else:
                free = True
            yield free

    @contextmanager
    def _client(self, workers: int) -> Iterator[Client]:
        with ExitStack() as undo:
            if self.server:
                yield undo.enter_context(closing(Client(self.server, load_settings())))
                return
            self._live.unlink(missing_ok=True)
            self._own.chmod(0o700)  # it holds the model and the stack's token
            stack = self.stack = undo.enter_context(Stack(self._own, workers))
            address = stack.address("optimizer")
            write_atomically(
                self._live, json.dumps({"address": address, "token": stack.variables["TOKEN"]}).encode()
            )
            undo.callback(self._live.unlink, missing_ok=True)
            yield undo.enter_context(closing(Client(address, stack.client_settings)))

    def write_results(self, client: Client, status: StudyStatus, designs: Sequence[Evaluation]) -> Results:
        """Write results.json and the CSV, and what explains each failed design."""
        results = results_of(status, designs)
        write_atomically(self.path / files.FILE, files.as_json(results).encode())
        write_atomically(self.path / CSV, files.as_csv(results).encode())
        for design in designs:
            if design.status == Status.FAILED:
                self._write_failure(client, status.id, design)
        return results

    def _write_failure(self, client: Client, study_id: str, design: Evaluation) -> None:
        """The log is written last, so that it marks a failure as whole on disk."""
        name = file_name(design.id)
        log = self.path / LOGS / f"{name}.log"
        if log.exists() and log.read_bytes().endswith(f"{design.reason}\n".encode()):
            return
        for path, content in client.files(study_id, design.id, as_simulated=True).items():
            target = self.path / LOGS / name / path
            target.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(target, content)
        write_atomically(log, f"{client.design(study_id, design.id).log}\n{design.reason}\n".encode())

    def write_report(self, client: Client) -> Path:
        """Write the HTML report, and give its path."""
        write_atomically(self.path / REPORT, reading.report(client, self.study_id).encode())
        return self.path / REPORT
