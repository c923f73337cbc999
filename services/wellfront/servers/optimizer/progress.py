"""A running study's status, and who is told of it."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from wellfront.model.status import Realisation, Stage, State, StudyStatus
from wellfront.servers.optimizer.store import Store

log = logging.getLogger(__name__)


class Progress:
    """Changes are made to `status`, and then shown to watchers, or also saved."""

    def __init__(self, status: StudyStatus, store: Store, show: Callable[[StudyStatus], None]) -> None:
        self.status = status
        self._store, self._show = store, show
        self._waiting_for = ""

    def update(self, **fields: Any) -> None:
        """Change some fields of the status."""
        self.status = replace(self.status, **fields)

    def set_realisations(self, realisations: Sequence[Realisation]) -> None:
        """The study's own grid and state are those of the first in use."""
        first = next(each for each in realisations if not each.left_out)
        self.update(realisations=tuple(realisations), grid_id=first.grid_id, state_id=first.state_id)

    def warn(self, *warnings: str) -> None:
        """Add those warnings that the study does not have yet."""
        self.update(warnings=tuple(dict.fromkeys((*self.status.warnings, *warnings))))

    def show(self) -> None:
        """Tell the watchers. It needs no disk."""
        shown = self.status
        if self._waiting_for and shown.state == State.RUNNING:
            shown = replace(shown, stage=Stage.WAITING, message=f"waiting: {self._waiting_for}")
        self._show(shown)

    def wait_for(self, obstacle: str) -> None:
        """Show what holds the study up, in place of its stage, until this is called with no text."""
        if obstacle and obstacle != self._waiting_for:
            log.warning("study waits: %s", obstacle, extra={"study": self.status.id})
        self._waiting_for = obstacle
        self.show()

    def save(self) -> None:
        """Store the status, and tell the watchers."""
        self._store.save_status(self.status)
        self.show()

    def enter(self, stage: Stage, message: str) -> None:
        """Say what the study does next."""
        self.update(stage=stage, message=message)
        self.save()
