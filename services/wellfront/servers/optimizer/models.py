"""Uploaded models. An upload is untrusted until it has been read here and packed again."""

import contextlib
import tempfile
from collections.abc import Iterable
from pathlib import Path

from wellfront.base import archive
from wellfront.base.errors import ConflictError, InputError, UnavailableError
from wellfront.base.text import find_file
from wellfront.deck.compose import Model
from wellfront.deck.ensemble import INDEX_FILE, UploadedEnsemble
from wellfront.deck.facts import Facts
from wellfront.deck.reader import MODEL_FILE, read_deck
from wellfront.model.job import Job, JobResult, Task
from wellfront.model.users import Caller, Owner
from wellfront.runtime.bus import Bus
from wellfront.runtime.models import LoadedModels
from wellfront.runtime.settings import Settings, upload_too_large
from wellfront.servers.optimizer.database import unknown_model
from wellfront.servers.optimizer.jobs import Jobs
from wellfront.servers.optimizer.model_store import Upload
from wellfront.servers.optimizer.store import Store
from wellfront.study.load import StudyFile, read_study
from wellfront.study.packing import pack_checked, pack_realisations
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.wire.messages import to_message


class Models:
    """Stores, reads and removes models."""

    def __init__(self, store: Store, bus: Bus, settings: Settings, scratch: Path) -> None:
        self._store, self._bus, self._settings, self._scratch = store, bus, settings, scratch
        self._loaded = LoadedModels(store.file, scratch, settings.allow_python)

    def realisations(self, model_id: str) -> list[str]:
        """The names of a model's realisations. A single deck has one, named ""."""
        self._store.require_model(model_id)
        return self._loaded.realisations(model_id)

    def get(self, model_id: str, realisation: str = "") -> Model:
        """One realisation of a stored model, read; "" is the first."""
        self._store.require_model(model_id)
        return self._loaded.get(model_id, realisation)

    def facts(self, model_id: str, realisation: str = "") -> Facts:
        """As `get(...).facts`, but cheap to ask of all realisations in turn."""
        self._store.require_model(model_id)
        return self._loaded.facts(model_id, realisation)

    def same_meaning(self, first_id: str, second_id: str) -> bool:
        """Whether two models differ only as after an edit of a comment, or when packed with another zlib."""
        names = self.realisations(first_id)
        if names != self.realisations(second_id):
            return False
        deck = self._loaded.deck
        return all(deck(first_id, name).means_the_same(deck(second_id, name)) for name in names)

    def upload(self, pieces: Iterable[pb.UploadModelRequest], owner: Owner) -> pb.UploadModelResponse:
        """Read an archive, and store its model. A study file in it comes back in the response."""
        settings, response = self._settings, pb.UploadModelResponse()
        deck = study = ""
        temporary = False
        with (
            tempfile.TemporaryFile(dir=self._scratch) as file,
            tempfile.TemporaryDirectory(dir=self._scratch) as name,
        ):
            for piece in pieces:
                deck, study = deck or piece.deck, study or piece.study
                temporary |= piece.temporary
                file.write(piece.chunk)
                if file.tell() > settings.max_upload_mb << 20:
                    raise upload_too_large(settings)
            root = Path(name).resolve()
            archive.unpack(file, root, settings.max_unpacked_mb << 20)
            loaded = None
            if study:
                loaded = read_study(_inside(root, study, "study"), study, root)
                to_message(loaded.spec, response.spec)
                response.warnings.extend(loaded.warnings)
            try:
                packed = self._packed(root, deck, loaded)
            except InputError as error:
                raise type(error)(*(problem.replace(f"{root}/", "") for problem in error.problems)) from None
        self._bus.files.require_room(len(packed))
        response.model_id = self._store.add_model(packed, Upload(owner, temporary))
        return response

    def _packed(self, root: Path, deck: str, study: StudyFile | None) -> bytes:
        """The model in an unpacked upload, checked and packed again."""
        allow_python, max_bytes = self._settings.allow_python, self._settings.max_unpacked_mb << 20
        if study and study.realisations:
            if deck:
                raise InputError("deck: the study file names its realisations. Name no deck beside it.")
            return pack_realisations(study.realisations, root, allow_python, max_bytes)
        if not study and deck in ("", MODEL_FILE) and (root / INDEX_FILE).is_file():
            ensemble = UploadedEnsemble(root, self._scratch, allow_python, max_bytes)
            return pack_checked(ensemble.names, ensemble.deck)
        if deck:
            path = _inside(root, deck, "deck")
        elif study:
            path = study.deck
        else:
            path = _only_deck(root)
        return Model(read_deck(path, root, allow_python, max_bytes)).deck.pack()

    def submit_grid(self, model_id: str, realisation: str, jobs: Jobs) -> str:
        """Have Flow read a realisation's deck, unless it already has. Gives the job's id."""
        realisation = realisation or self.realisations(model_id)[0]
        return jobs.submit(Job(Task.GRID, model_id, realisation=realisation), retry=True)

    def grid(self, model_id: str, jobs: Jobs) -> JobResult:
        """The grid of the first realisation."""
        result = jobs.result(self.submit_grid(model_id, "", jobs))
        result.require_success()
        return result

    def share(self, model_id: str, owner: Owner) -> None:
        """Let a group see a model, as it must if it is to have a study of it."""
        if all(upload.owner.group != owner.group for upload in self._store.uploads(model_id)):
            self._store.add_upload(model_id, Upload(owner, temporary=True))

    def delete(self, caller: Caller, model_id: str, only_temporary: bool) -> None:
        """Remove the caller's upload of a model, or for an admin everybody's, unless a study needs it."""
        with self._store.transaction():
            uploads = self._store.uploads(model_id)
            removed = _to_remove(caller, model_id, uploads, only_temporary)
            groups_left = {upload.owner.group for upload in uploads if upload not in removed}
            for study_id, group in self._store.studies_of(model_id):
                if group not in groups_left:
                    raise ConflictError(f"study {study_id} uses this model. Delete its studies first.")
            for upload in removed:
                self._store.remove_upload(model_id, upload.owner)
        if not groups_left:
            self._loaded.drop(model_id)
            self.tidy()

    def tidy(self) -> None:
        """Remove files that nothing refers to, here and from the object store."""
        unused = self._store.remove_unused_files()
        with contextlib.suppress(UnavailableError):  # they expire there in any case
            for name in unused:
                self._bus.files.forget(name)


def _to_remove(caller: Caller, model_id: str, uploads: list[Upload], only_temporary: bool) -> list[Upload]:
    seen = [upload for upload in uploads if caller.sees(upload.owner.group)]
    if not seen:
        raise unknown_model(model_id)
    own = [upload for upload in seen if upload.owner.user == caller.user]
    if only_temporary:
        return [upload for upload in own if upload.temporary]
    if not own:
        caller.require_owning(seen[0].owner.user, "the model")
    return seen if caller.is_admin else own


def _inside(root: Path, name: str, key: str) -> Path:
    if path := find_file(name, root, key, root):
        return path
    raise InputError(f"{key}: the archive has no file {name!r}. Give its path from the archive's top.")


def _only_deck(root: Path) -> Path:
    decks = sorted(
        p for p in root.rglob("*") if p.suffix.upper() == ".DATA" and p.is_file() and p.name[0] != "."
    )
    if len(decks) != 1:
        found = ", ".join(str(path.relative_to(root)) for path in decks[:5]) or "none"
        raise InputError(
            f"deck: the archive must hold one .DATA file, and has {found}. "
            f"Name the deck, or a study file that has realisations."
        )
    return decks[0]
