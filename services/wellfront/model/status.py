"""What a study was asked to do, and how far it has come."""

from dataclasses import dataclass, field
from enum import StrEnum

from wellfront.model.goals import Goals

GIVEN = "given"  # the algorithm that searches nothing: the baseline and the user's own designs


class State(StrEnum):
    """Whether a study runs, or how it ended."""

    RUNNING = "running"
    DONE = "done"
    CANCELLED = "cancelled"
    INVALID = "invalid"  # the study or its deck has a mistake
    FAILED = "failed"


class Stage(StrEnum):
    """What a running study is doing."""

    NONE = ""
    PREPARING = "preparing"
    SEARCHING = "searching"
    CONFIRMING = "confirming"
    WAITING = "waiting"  # for a service, a simulator or a disk
    INTERRUPTED = "interrupted"  # its optimizer stopped, and the next one did not resume it


@dataclass(frozen=True)
class Realisation:
    """One version of the geology. A study of one deck has one, with no name."""

    name: str = ""
    held_out: bool = False  # the search never sees it
    left_out: str = ""  # why Flow cannot run it, so that it counts for no design
    grid_id: str = ""
    state_id: str = ""  # at the end of its history


@dataclass(frozen=True)
class StudyStatus:
    """A study's settings and progress. The message `Study` describes each field."""

    id: str
    name: str = ""
    model_id: str = ""
    algorithm_name: str = ""
    budget: int = 0
    seed: int = 0
    starts: int = 1
    state: State = State.RUNNING
    stage: Stage = Stage.NONE
    message: str = ""
    simulations: int = 0
    feasible: int = 0
    rejected: int = 0
    failed: int = 0
    hypervolume: float = 0.0
    best_gain_percent: float | None = None
    seconds_left: float | None = None
    warnings: tuple[str, ...] = ()
    deck_changes: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    engine: str = ""
    version: str = ""
    restarts: bool = False
    grid_id: str = ""
    state_id: str = ""
    created: float = 0.0
    history_seconds: float = 0.0
    history_started: float = 0.0
    realisations: tuple[Realisation, ...] = ()
    owner: str = ""
    group: str = ""
    goals: Goals = field(default_factory=Goals)

    @property
    def in_use(self) -> tuple[Realisation, ...]:
        """The realisations that are not left out. The first stands for all where only one is needed."""
        listed = self.realisations or (Realisation(grid_id=self.grid_id, state_id=self.state_id),)
        return tuple(each for each in listed if not each.left_out)

    @property
    def is_ensemble(self) -> bool:
        """Whether the study has named realisations."""
        return any(each.name for each in self.realisations)
