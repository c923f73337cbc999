"""Who is calling, which role each call needs, and the log of who did what."""

import hmac
import logging
from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import unquote

from wellfront.base.errors import TokenError
from wellfront.model.users import STATIC_TOKEN, Caller, Role
from wellfront.runtime.logs import AUDIT
from wellfront.runtime.rpc import GROUP_HEADER
from wellfront.runtime.settings import Settings

log = logging.getLogger(AUDIT)

# They store nothing, and run no Flow.
_FOR_VIEWERS = {
    "BuildPaths",
    "CheckAccess",
    "ExportDesign",
    "GetDesign",
    "GetNetwork",
    "GetScene",
    "GetStudy",
    "ListDesigns",
    "ListModels",
    "ListStudies",
    "LocateCells",
    "MapPaths",
    "MeasureClearances",
    "MeasureSeparations",
    "ProbeColumns",
    "ServerReflectionInfo",
    "WatchStudy",
}
_FOR_ENGINEERS = {
    "CancelStudy",
    "CheckSensitivity",
    "CheckStudy",
    "DeleteModel",
    "DeleteStudy",
    "DraftStudy",
    "GetGrid",
    "InspectModel",
    "Simulate",
    "SubmitStudy",
    "UploadModel",
}


def role_for(method: str) -> Role:
    """The least role that may make a call. One that is not listed is for admins."""
    if method in _FOR_VIEWERS:
        return Role.VIEWER
    return Role.ENGINEER if method in _FOR_ENGINEERS else Role.ADMIN


class Tokens:
    """Knows the static token, and the identity provider if there is one."""

    def __init__(self, settings: Settings) -> None:
        self._static = settings.token
        self._issuer = None
        if settings.oidc_issuer:
            from wellfront.runtime.oidc import Issuer  # it is slow to load

            self._issuer = Issuer(settings)

    def caller(self, headers: Mapping[str, str]) -> Caller:
        """Raises TokenError. Where no token is set, everybody has its rights."""
        caller = self._bearer(headers.get("authorization", "")) if self._static else STATIC_TOKEN
        return replace(caller, chosen_group=unquote(headers.get(GROUP_HEADER, "")))

    def _bearer(self, header: str) -> Caller:
        assert self._static
        scheme, _, token = header.partition(" ")
        if scheme.lower() != "bearer" or not token:
            raise TokenError("send the header 'Authorization: Bearer <token>'.")
        if hmac.compare_digest(token.encode(), self._static.get_secret_value().encode()):
            return STATIC_TOKEN
        if self._issuer and token.count(".") == 2:
            return self._issuer.caller(token)
        raise TokenError("the token is not this server's. Send the header 'Authorization: Bearer <token>'.")


def audit(caller: Caller | None, call: str, outcome: str, peer: str, ids: Mapping[str, str]) -> None:
    """Log one call. `caller` is None if its token was refused."""
    fields = {"call": call, "outcome": outcome, "peer": peer, **{key: ids[key][:70] for key in ids}}
    who = "an unknown caller"
    if caller:
        who = caller.user or "the static token"
        fields |= {"user": caller.user, "role": caller.role.name.lower(), "group": caller.chosen_group[:200]}
    log.info("%s called %s: %s", who, call, outcome, extra=fields)
