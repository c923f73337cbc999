"""Tells the errors of NATS that pass from those that an administrator must mend."""

import ssl

from nats.js.errors import APIError

from wellfront.runtime.settings import PREFIX

_TOO_LARGE = f"Lower {PREFIX}OBJECT_STORE_MB, or raise max_file_store in NATS's configuration."
_OWN_ACCOUNT = "Give this installation a NATS account of its own, with JetStream."
_CURES = {  # by JetStream's error code
    10002: _OWN_ACCOUNT,  # the account's resource limits are exceeded
    10026: _OWN_ACCOUNT,  # no more consumers
    10027: _OWN_ACCOUNT,  # no more streams
    10039: _OWN_ACCOUNT,  # the account has no JetStream
    10047: _TOO_LARGE,  # insufficient storage
    10065: _OWN_ACCOUNT,  # another stream has our subjects
    10113: "Turn off max_bytes_required for the NATS account.",
    10122: _TOO_LARGE,  # beyond the account's limit for one stream
}


def cure_for(error: Exception) -> str:
    """What an administrator must do; or "" if the error may pass."""
    if isinstance(error, APIError):
        return _CURES.get(error.err_code or 0, "")
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"Set {PREFIX}NATS_TLS_CA to the authority that signed its certificate."
    # The server's protocol errors have no code, only these fixed words.
    if "authorization violation" in str(error).lower():
        return f"Check {PREFIX}NATS_USER and {PREFIX}NATS_PASSWORD."
    return ""


def words_of(error: Exception) -> str:
    """The error as NATS put it."""
    if isinstance(error, APIError) and error.description:
        return f"{error.description} (error {error.err_code})"
    return str(error) or "no answer in time"
