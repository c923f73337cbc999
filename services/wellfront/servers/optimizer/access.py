"""Keeps each group to its own models, studies and files. What a caller may not see does not exist."""

from google.protobuf.message import Message

from wellfront.model.users import Caller
from wellfront.runtime.files import unknown_file
from wellfront.servers.optimizer.database import unknown_model
from wellfront.servers.optimizer.store import Store, unknown_study
from wellfront.v1 import optimizer_pb2 as pb

_CHANGES_A_STUDY = (pb.CancelStudyRequest, pb.DeleteStudyRequest, pb.CheckSensitivityRequest)


def require_access(store: Store, caller: Caller, request: Message) -> None:
    """It goes by the names of a request's fields, so that a new call is guarded without being listed."""
    model_id = getattr(request, "model_id", "")  # without one, the call says what else is missing
    if model_id and not store.sees_model(caller, model_id):
        raise unknown_model(model_id)
    for name in getattr(request, "file_ids", ()):
        if not store.sees_file(caller, name):
            raise unknown_file(name)
    if hasattr(request, "study_id"):
        status = store.status(request.study_id)
        if not caller.sees(status.group):
            raise unknown_study(request.study_id)
        if isinstance(request, _CHANGES_A_STUDY):
            caller.require_owning(status.owner, f"study {status.id}")
