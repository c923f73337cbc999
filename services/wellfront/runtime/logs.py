"""Logs as one JSON object a line, on standard error."""

import json
import logging
from datetime import UTC, datetime

AUDIT = "wellfront.audit"  # the logger of who did what, which no log level silences
_FIELDS = ("user", "role", "group", "call", "outcome", "peer", "model", "grid", "study", "design", "job")


class _Json(logging.Formatter):
    def __init__(self, service: str) -> None:
        super().__init__()
        self._service = service

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "service": self._service,
            "message": record.getMessage(),
            **{key: value for key in _FIELDS if (value := getattr(record, key, None))},
        }
        if record.exc_info:
            entry["traceback"] = self.formatException(record.exc_info)
        return json.dumps(entry)


def configure(service: str, level: str) -> None:
    """Pass ids as `extra={"study": ..., "design": ..., "job": ...}`."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Json(service))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("wellfront").setLevel(level)
    logging.getLogger(AUDIT).setLevel(logging.INFO)
    logging.raiseExceptions = False  # a full disk must not add tracebacks of its own
