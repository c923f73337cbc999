"""The optimizer's calls as plain methods, for the command line, the gateway and notebooks."""

import copy
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from wellfront.base import archive, limits
from wellfront.base.errors import InputError, NotFoundError, RunError
from wellfront.deck.facts import read_facts
from wellfront.deck.reader import MODEL_FILE, read_deck
from wellfront.runtime.rpc import Headers, anonymous_channel, calling, chunks, own_headers, with_headers
from wellfront.runtime.settings import Settings
from wellfront.study.load import StudyFile
from wellfront.study.packing import pack_realisations
from wellfront.v1 import design_pb2
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.v1.optimizer_pb2_grpc import OptimizerServiceStub

_T = TypeVar("_T")
_UPLOADS = 3


def packed_deck(path: Path, allow_python: bool = True) -> bytes:
    """A deck with every file that it names, wherever on this machine they are."""
    deck = read_deck(path, allow_python=allow_python)
    read_facts(deck)
    return deck.pack()


def packed_model(study: StudyFile, allow_python: bool = True) -> bytes:
    """A study's deck, or all its realisations, as the one archive that `Client.upload` takes."""
    if study.realisations:
        return pack_realisations(study.realisations, allow_python=allow_python)
    return packed_deck(study.deck, allow_python)


class Client:
    """Its methods take and give messages, as optimizer.proto describes them, and raise Wellfront's errors."""

    def __init__(self, address: str, settings: Settings) -> None:
        self._channel = anonymous_channel(address, settings)
        self._name = f"the optimizer at {address}"
        self.stub = OptimizerServiceStub(with_headers(self._channel, partial(own_headers, settings)))

    def on_behalf_of(self, headers: Headers) -> "Client":
        """A client on the same connection, which sends these headers and none of its own."""
        other = copy.copy(self)
        other.stub = OptimizerServiceStub(with_headers(self._channel, lambda: headers))
        return other

    def close(self) -> None:
        """Close the connection."""
        self._channel.close()

    def upload(self, model: bytes, temporary: bool = False) -> str:
        """Store a packed deck or ensemble, and give its id."""
        pieces = (pb.UploadModelRequest(chunk=c, deck=MODEL_FILE, temporary=temporary) for c in chunks(model))
        with calling(self._name):
            return self.stub.UploadModel(pieces).model_id

    def with_model(self, model: bytes, use: Callable[[str], _T]) -> _T:
        """Upload a model for one call, and remove it afterwards unless a study or another user has it.

        Another client with the same deck may remove it first. It is then uploaded again.
        """

        def once() -> _T:
            model_id = self.upload(model, temporary=True)
            try:
                return use(model_id)
            finally:
                self.discard(model_id)

        for _ in range(_UPLOADS - 1):
            with suppress(NotFoundError):
                return once()
        return once()

    def check(self, request: pb.CheckStudyRequest) -> pb.CheckStudyResponse:
        """Find all that is wrong with a study."""
        with calling(self._name):
            return self.stub.CheckStudy(request)

    def submit(self, request: pb.SubmitStudyRequest) -> pb.Study:
        """Start or resume a study."""
        with calling(self._name):
            return self.stub.SubmitStudy(request).study

    def watch(self, study_id: str) -> Iterator[pb.Study]:
        """The study's state now and at each change, until it ends."""
        with calling(self._name):
            for response in self.stub.WatchStudy(pb.WatchStudyRequest(study_id=study_id)):
                yield response.study

    def delete(self, study_id: str) -> None:
        """Remove a study with its results."""
        with calling(self._name):
            self.stub.DeleteStudy(pb.DeleteStudyRequest(study_id=study_id))

    def discard(self, model_id: str) -> None:
        """Remove a model, unless a study uses it or someone has uploaded it to keep."""
        with suppress(InputError, RunError), calling(self._name):
            self.stub.DeleteModel(pb.DeleteModelRequest(model_id=model_id, only_temporary=True))

    def study(self, study_id: str) -> pb.GetStudyResponse:
        """A study's state, definition and sensitivity checks."""
        with calling(self._name):
            return self.stub.GetStudy(pb.GetStudyRequest(study_id=study_id), timeout=60)

    def designs(self, study_id: str, detail: bool = False) -> list[design_pb2.Design]:
        """All designs that have ended, in the order proposed."""
        request = pb.ListDesignsRequest(study_id=study_id, page_size=limits.PAGE, detail=detail)
        return self._all_pages(request)[0]

    def changed_designs(self, study_id: str, since: int, detail: bool) -> tuple[list[design_pb2.Design], int]:
        """Those that changed after a revision, and the revision now. Release 1's server sends them all."""
        return self._all_pages(
            pb.ListDesignsRequest(
                study_id=study_id, page_size=limits.PAGE, detail=detail, changed_since=since
            )
        )

    def _all_pages(self, request: pb.ListDesignsRequest) -> tuple[list[design_pb2.Design], int]:
        designs: list[design_pb2.Design] = []
        with calling(self._name):
            while True:
                page = self.stub.ListDesigns(request)
                designs += page.designs
                if not page.next_page_token:
                    return designs, page.revision
                request.page_token = page.next_page_token

    def design(self, study_id: str, design_id: str) -> design_pb2.Design:
        """One design in detail."""
        with calling(self._name):
            return self.stub.GetDesign(pb.GetDesignRequest(study_id=study_id, design_id=design_id)).design

    def scene(self, study_id: str) -> pb.GetSceneResponse:
        """The reservoir and the old wells, for drawing."""
        with calling(self._name):
            return self.stub.GetScene(pb.GetSceneRequest(study_id=study_id))

    def export(
        self, study_id: str, design_id: str, realisation: str = "", as_simulated: bool = False
    ) -> bytes:
        """A design's files, as a zip archive."""
        request = pb.ExportDesignRequest(
            study_id=study_id, design_id=design_id, as_simulated=as_simulated, realisation=realisation
        )
        with calling(self._name):
            return b"".join(piece.chunk for piece in self.stub.ExportDesign(request))

    def files(
        self, study_id: str, design_id: str, realisation: str = "", as_simulated: bool = False
    ) -> dict[str, bytes]:
        """A design's files, by paths that stay inside one folder."""
        files = archive.contents(self.export(study_id, design_id, realisation, as_simulated))
        if any(path.startswith("/") or ".." in path.split("/") for path in files):
            raise RunError("the server's export names files outside its folder, and was not written.")
        return files

    def sensitivity(self, study_id: str, design_ids: Sequence[str]) -> Iterator[design_pb2.Sensitivity]:
        """Simulate designs again under other settings."""
        with calling(self._name):
            for response in self.stub.CheckSensitivity(
                pb.CheckSensitivityRequest(study_id=study_id, design_ids=design_ids)
            ):
                yield response.sensitivity
