"""One study's designs: entered when proposed, judged as their runs end, and counted."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from prometheus_client import Counter

from wellfront.evaluation.ensemble import Ensemble
from wellfront.evaluation.front import percent
from wellfront.evaluation.judging import judge, trial_of
from wellfront.evaluation.picks import Ranking
from wellfront.model.design import (
    BASELINE,
    CAUSES,
    Design,
    Estimate,
    Evaluation,
    Objectives,
    Simulation,
    Status,
    proposed_order,
)
from wellfront.model.goals import goals_of
from wellfront.model.job import Job, JobResult
from wellfront.model.status import Realisation, StudyStatus
from wellfront.model.study import Study
from wellfront.model.trial import Trial
from wellfront.servers.optimizer.store import Store
from wellfront.servers.optimizer.tally import Tally
from wellfront.v1 import queue_pb2
from wellfront.wire.convert import encode

log = logging.getLogger(__name__)

DESIGNS = Counter(
    "wellfront_designs", "Designs that have ended, once on each realisation.", ["status", "cause"]
)
CACHE_HITS = Counter("wellfront_cache_hits", "Designs answered by an earlier, identical simulation.")
for _status in (Status.FEASIBLE, Status.REJECTED, Status.FAILED):  # so that Prometheus sees each first one
    for _cause in CAUSES[_status]:
        DESIGNS.labels(_status.value, _cause.value or "none")


@dataclass(frozen=True)
class Entry:
    """What is kept in memory of a design. Its paths and connections stay on disk."""

    design: Evaluation  # without its wells
    trial: Trial


@dataclass(frozen=True)
class PlannedRun:
    """A design's job in one realisation."""

    job: Job
    realisation: str = ""
    dry_wells: tuple[str, ...] = ()


class Trials:
    """The designs of a running study, in the order proposed. The baseline is the first."""

    def __init__(self, store: Store, study_id: str, study: Study) -> None:
        self._store, self._study_id, self._study = store, study_id, study
        self.ensemble: Ensemble | None = None  # set once the baseline has run on every realisation
        self._jobs = {simulation.job_id for _, simulation in store.simulations(study_id)}
        self._load()

    def _load(self) -> None:
        self.entries: list[Entry] = []
        self._tally = Tally(goals_of(self._study))
        self._starts: dict[int, list[Entry]] = {}
        self._positions: list[int] = []  # of each entry, in its start's list
        for design in self._store.designs(self._study_id):
            self._enter(design)

    @property
    def designs(self) -> list[Evaluation]:
        """Without their wells."""
        return [entry.design for entry in self.entries]

    @property
    def baseline(self) -> Evaluation:
        """Without its wells."""
        return self.entries[0].design

    def stored(self, design_id: str) -> Evaluation:
        """A design with its wells."""
        return self._store.design(self._study_id, design_id)

    def of_start(self, start: int) -> list[Entry]:
        """The baseline, and the designs that one search proposed. The list stays up to date."""
        return self._starts.setdefault(start, [self.entries[0]])

    def spent(self, start: int) -> int:
        """The simulations that went into `of_start`, those still running included."""
        return self.baseline.spent + self._tally.spent[start]

    def find(self, design: Design, start: int) -> Evaluation | None:
        """With realisations, the design that a search has already proposed with these parameters."""
        entries = self.of_start(start) if self.ensemble else []
        alike = (entry for entry in entries if entry.design.runs and entry.trial.design == design)
        return next((entry.design for entry in alike), None)

    def running(self, start: int | None = None) -> list[str]:
        """The jobs that designs wait for, oldest first: those of one search, or of all."""
        pending = []
        for design in self._pending():
            if start in (None, design.start) or design.id == BASELINE:
                pending += [run for run in design.each_run if run.status == Status.PENDING]
        return list(dict.fromkeys(run.job_id for run in sorted(pending, key=lambda run: run.number)))

    def _pending(self) -> list[Evaluation]:
        return [design for _, design in sorted(self._tally.pending.items())]

    def ranking(self) -> Ranking:
        """The front and the picks as they are now."""
        return self._tally.ranking()

    def next_id(self) -> str:
        """That of the next new design."""
        return f"d{len(self.entries):03}" if self.entries else BASELINE

    def add(self, design: Evaluation, planned: Sequence[PlannedRun]) -> None:
        """Enter a design with its runs, or with more of them. With none, it was rejected unsimulated."""
        with self._store.transaction():
            for each in planned:
                reused = each.job.id in self._jobs
                self.add_job(design.id, each)
                design = self._with_new_run(design, each, reused)
                CACHE_HITS.inc(reused)
            self.revise(design)
        if not planned:
            self._count(design)

    def _with_new_run(self, design: Evaluation, planned: PlannedRun, reused: bool) -> Evaluation:
        if not planned.realisation:
            return replace(design, job_id=planned.job.id, reused=reused)
        others = sum(len(each.runs) for each in self.designs if each.id != design.id)
        run = Evaluation(
            (), design.length, Objectives(design.objectives.cost), design.id, job_id=planned.job.id
        )
        run = replace(run, reused=reused, realisation=planned.realisation, dry_wells=planned.dry_wells)
        return replace(design, runs=(*design.runs, replace(run, number=others + len(design.runs))))

    def add_job(self, design_id: str, planned: PlannedRun, confirms: bool = False) -> None:
        """Record a simulation of a design."""
        simulation = Simulation(planned.job.id, planned.realisation, confirms)
        with self._store.transaction():
            self._store.add_job(encode(replace(planned.job, design_id=design_id), queue_pb2.Job()))
            self._store.add_simulation(self._study_id, design_id, simulation)
        self._jobs.add(planned.job.id)

    def settle(self, result: JobResult) -> None:
        """Judge the runs that waited for a result."""
        job = self._store.job(result.job_id)
        whole = bool(job and job.revision == Job.revision and not job.state_id)

        def waits(run: Evaluation) -> bool:
            return run.status == Status.PENDING and run.job_id == result.job_id

        with self._store.transaction():
            for waiting in [design for design in self._pending() if any(map(waits, design.each_run))]:
                design = self.stored(waiting.id)
                for run in filter(waits, design.each_run):
                    judged = replace(self.judged(run, result), confirmed=whole and not result.error)
                    design = design.with_run(judged)
                    self._count(judged)
                self.revise(design)

    def judged(self, run: Evaluation, result: JobResult) -> Evaluation:
        """One of a design's `each_run`, as it would stand with this result."""
        if run.id == BASELINE:
            return judge(run, result, self._study, None)
        baseline = self.baseline.run_in(run.realisation)
        return judge(run, result, self._study, baseline.capacity if baseline else None)

    def fix_ensemble(self, in_use: Sequence[Realisation]) -> None:
        """Name the realisations that count, once the baseline has run on them."""
        baseline = self.stored(BASELINE)
        by_name = {run.realisation: run for run in baseline.runs}
        runs = {each.name: by_name[each.name] for each in in_use}
        self.ensemble = Ensemble(self._study, runs, frozenset(each.name for each in in_use if each.held_out))
        self.revise(replace(baseline, runs=tuple(runs.values())))
        self._load()

    def estimate(self, estimates: Mapping[str, Estimate]) -> None:
        """Give a gain to the designs that lack some realisations: from a search's estimate, if it has one."""
        assert self.ensemble
        with self._store.transaction():
            for design_id, estimate in self.ensemble.aligned(self.designs, estimates).items():
                self.revise(self.stored(design_id), estimate)

    def revise(self, design: Evaluation, estimate: Estimate | None = None) -> None:
        """Add or replace a design. With realisations, its figures are summed up anew from its runs."""
        if design.runs and self.ensemble:
            design = self.ensemble.combined(design, estimate)
        earlier = self.baseline.capacity if self.entries else None
        with self._store.transaction():
            self._save(design)
            if (
                design.id == BASELINE
                and not design.runs
                and earlier
                and design.capacity not in (None, earlier)
            ):
                self._measure_against(design.capacity or earlier)

    def _measure_against(self, baseline: float) -> None:
        for design in self._store.designs(self._study_id):
            if design.capacity is not None:
                self._save(replace(design, gain_percent=percent(design.capacity, baseline)))

    def _save(self, design: Evaluation) -> None:
        self._store.save_design(self._study_id, proposed_order(design.id), design)
        self._enter(design)

    def _enter(self, design: Evaluation) -> None:
        number = proposed_order(design.id)
        trial = self.ensemble.trial(design) if self.ensemble else trial_of(design)
        entry = Entry(replace(design, wells=()), trial)
        is_new = number == len(self.entries)
        self._tally.replace(number, None if is_new else self.entries[number].design, entry.design)
        self.entries[number : number + 1] = [entry]
        if is_new:
            self._positions.append(len(self.of_start(design.start)) if number else 0)
        position = self._positions[number]
        for entries in [self.of_start(design.start)] if number else self._starts.values():
            entries[position : position + 1] = [entry]

    def _count(self, run: Evaluation) -> None:
        DESIGNS.labels(run.status.value, run.cause.value or "none").inc()
        ids = {"study": self._study_id, "design": run.id}
        log.info("design %s %s %s", run.status, run.realisation, run.reason, extra=ids)

    def counted(self, status: StudyStatus) -> StudyStatus:
        """A status brought up to date with the designs."""
        tally, ranking = self._tally, self.ranking()
        best = ranking.picks.get("best")
        return replace(
            status,
            simulations=tally.simulations,
            feasible=tally.statuses[Status.FEASIBLE],
            rejected=tally.statuses[Status.REJECTED],
            failed=tally.statuses[Status.FAILED],
            hypervolume=ranking.hypervolume,
            best_gain_percent=self.entries[proposed_order(best)].design.gain_percent if best else None,
        )
