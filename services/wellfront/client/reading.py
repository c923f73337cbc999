"""A study at an optimizer, read into the types of `model`: its designs, its results and its report."""

from wellfront.base.errors import ConflictError
from wellfront.client.calls import Client
from wellfront.model.design import Evaluation, Status, proposed_order
from wellfront.model.reservoir import ReservoirView
from wellfront.model.results import Results
from wellfront.model.sensitivity import Sensitivity
from wellfront.model.status import StudyStatus
from wellfront.model.study import Study
from wellfront.report import page
from wellfront.report.content import Material
from wellfront.report.results import results_of
from wellfront.wire.convert import decode
from wellfront.wire.messages import from_message
from wellfront.wire.records import evaluation_from, status_from


class FetchedDesigns:
    """A copy of a study's designs, which fetches only what has changed."""

    def __init__(self, client: Client, study_id: str, detail: bool = False) -> None:
        self._client, self._study_id, self._detail = client, study_id, detail
        self._designs: dict[int, Evaluation] = {}
        self._revision = 0

    def ended(self) -> list[Evaluation]:
        """Those that have ended by now, in the order proposed."""
        changed, revision = self._client.changed_designs(self._study_id, self._revision, self._detail)
        for message in changed:
            self._designs[proposed_order(message.id)] = evaluation_from(message)
        self._revision = revision
        return [design for _, design in sorted(self._designs.items()) if design.status != Status.PENDING]


def status(client: Client, study_id: str) -> StudyStatus:
    """Where the study stands."""
    return status_from(client.study(study_id).study)


def designs(client: Client, study_id: str, detail: bool = False) -> list[Evaluation]:
    """Those that have ended, in the order proposed."""
    return FetchedDesigns(client, study_id, detail).ended()


def sensitivities(client: Client, study_id: str) -> list[Sensitivity]:
    """The checks made so far."""
    return [decode(Sensitivity, found) for found in client.study(study_id).sensitivities]


def results(client: Client, study_id: str) -> Results:
    """As they are now."""
    return results_of(status(client, study_id), designs(client, study_id))


def report(client: Client, study_id: str) -> str:
    """The HTML page."""
    got, ended = client.study(study_id), designs(client, study_id, detail=True)
    if not ended or (ended[0].capacity or 0) <= 0:
        raise ConflictError("there is nothing to report until the baseline has been simulated.")
    material = Material(
        from_message(Study, got.spec),
        status_from(got.study),
        ended,
        [decode(Sensitivity, found) for found in got.sensitivities],
        decode(ReservoirView, client.scene(study_id)),
    )
    return page.render(material)
