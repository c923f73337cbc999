"""Does one job: writes the deck, runs Flow, and reads what it left."""

import io
import shutil
import signal
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from wellfront.base import binary
from wellfront.base.errors import InputError, RunError, UnavailableError
from wellfront.base.janitor import Janitor
from wellfront.deck.compose import Case, Model, well_names
from wellfront.deck.facts import map_axes
from wellfront.deck.resume import resume_step
from wellfront.flow import flowlog, physics, pressures
from wellfront.flow.engine import CASE, LOG, Engine
from wellfront.flow.outcome import outcome_of
from wellfront.flow.summary import read_summary
from wellfront.model.design import Cause
from wellfront.model.forecast import Forecast
from wellfront.model.job import Job, JobResult, Task
from wellfront.model.outcome import Outcome

Files = dict[str, bytes]

LEAST_FREE = 16 << 20  # bytes: with less, a failure is the disk's and not the design's
_LOG_TAIL = 100_000  # characters


class _FlowFailedError(RunError):
    def __init__(self, cause: Cause, message: str) -> None:
        super().__init__(message)
        self.cause = cause


def has_room(folder: Path) -> bool:
    """Whether Flow can still write there."""
    return shutil.disk_usage(folder).free >= LEAST_FREE


def case_of(job: Job, model: Model, state: bytes | None, grid_files: Files | None = None) -> Case:
    """The deck of a job. `state` and `grid_files` are what its `state_id` and `grid_id` name."""
    if job.task == Task.GRID:
        return model.grid_case()
    if job.task == Task.HISTORY:
        return model.history_case()
    if job.forecast is None:
        raise InputError("the job has no forecast.")
    if job.task == Task.TRIAL:
        return model.trial_case(job.forecast)
    if job.draw is None:
        return model.forecast_case(job.forecast, state)
    if grid_files is None:
        raise InputError("the job has a draw, but no grid_id.")
    from wellfront.flow.draws import draw_keywords  # it loads numba, which other jobs can do without

    return model.forecast_case(job.forecast, state, draw_keywords(job.draw, grid_files))


def _options(job: Job) -> list[str]:
    if job.task == Task.GRID:
        return ["--enable-dry-run=true"]
    if job.task == Task.HISTORY:
        return ["--ecl-output-double-precision=true", "--enable-opm-rst-file=true"]
    if job.forecast and job.forecast.max_step_days:
        return [f"--solver-max-time-step-in-days={job.forecast.max_step_days}"]
    return []


def perform(
    job: Job,
    model: Model,
    state: bytes | None,
    engine: Engine,
    janitor: Janitor,
    stop: Callable[[], bool] = lambda: False,
    grid_files: Files | None = None,
) -> tuple[JobResult, Files]:
    """The result, and the files to keep. A failed run is a result; a full disk is an UnavailableError."""
    wheel = engine.executable is None
    warnings = (*engine.warnings, *physics.warnings(model.deck, wheel))
    result = JobResult(job.id, engine=engine.name, warnings=warnings)
    if refusals := physics.refusals(model.deck, wheel):
        return replace(result, error="\n".join(refusals), cause=Cause.INPUT), {}
    case = case_of(job, model, state, grid_files)

    def stop_or_full_disk() -> bool:
        # Flow goes on when it cannot write, so no run that met a full disk is trusted, however it ends.
        if not has_room(janitor.folder):
            raise UnavailableError("the simulator's scratch disk is full.")
        return stop()

    try:
        with tempfile.TemporaryDirectory(prefix="run-", dir=janitor.folder) as name:
            started = time.time()
            status = engine.run(case, Path(name), _options(job), job.time_limit, janitor, stop_or_full_disk)
            stop_or_full_disk()
            result = replace(result, started=started, seconds=time.time() - started)
            return _read(result, status, Path(name), job, case, model)
    except OSError as error:
        raise UnavailableError(
            f"the simulator cannot run Flow in its scratch folder: {error.strerror}."
        ) from error


def _read(
    result: JobResult, status: int | None, folder: Path, job: Job, case: Case, model: Model
) -> tuple[JobResult, Files]:
    log = (folder / LOG).read_text(errors="replace")
    try:
        _require_success(status, log, case, job)
        if job.task == Task.GRID:
            return result, _grid_files(folder, model)
        if job.task == Task.HISTORY:
            return result, _state_file(folder, model)
        if job.task == Task.TRIAL or job.forecast is None:
            return result, {}
        outcome = _outcome(folder, log, case, job.forecast, model)
    except RunError as error:
        cause = error.cause if isinstance(error, _FlowFailedError) else Cause.CRASH
        return replace(result, error=str(error), cause=cause, log=log[-_LOG_TAIL:]), {}
    warnings = (*result.warnings, *pressures.warnings(job.forecast.operation, outcome))
    return replace(result, outcome=outcome, warnings=warnings), {}


def _outcome(folder: Path, log: str, case: Case, forecast: Forecast, model: Model) -> Outcome:
    summary = read_summary(folder / CASE, well_names(model, forecast))
    outcome = outcome_of(summary, case, model, forecast)
    return replace(outcome, shut_wells=flowlog.shut_wells(log, len(model.facts.reports)))


def _require_success(status: int | None, log: str, case: Case, job: Job) -> None:
    if status == 0:
        return
    date = flowlog.last_date(log)
    reached = f" It had come to {date}." if date and job.task != Task.TRIAL else ""
    if status is None:
        message = f"Flow was stopped at its time limit of {job.time_limit:.0f} s.{reached}"
        raise _FlowFailedError(Cause.TIMEOUT, message)
    if status == -signal.SIGKILL:
        message = f"Flow was killed, as happens when memory runs out.{reached} Check the memory limit."
        raise _FlowFailedError(Cause.LOST, message)
    said = flowlog.error_in(log, case.text)
    if not said:
        ending = f"exited with status {status}"
        if -32 < status < 0:
            ending = f"was ended by {signal.Signals(-status).name}"
        last = " ".join(log.strip().split("\n")[-3:])[-400:]
        raise _FlowFailedError(Cause.CRASH, f"Flow {ending}.{reached} Its last words: {last or 'none'}")
    if not flowlog.began_stepping(log):
        raise _FlowFailedError(Cause.INPUT, f"Flow says: {said}")
    cause = Cause.CONVERGENCE if "converge" in said else Cause.CRASH
    raise _FlowFailedError(cause, f"Flow says: {said.rstrip('.')}.{reached}")


def _state_file(folder: Path, model: Model) -> Files:
    try:
        state = binary.keep_steps(
            folder / f"{CASE}.UNRST", resume_step(model.facts), "the history", last=True
        )
        day = float(binary.read_step(state, "the history")["DOUBHEAD"][0])
    except (FileNotFoundError, InputError, ValueError):
        raise RunError("Flow ended without a whole restart file.") from None
    if day < model.facts.history_days - 0.01:
        raise RunError(f"Flow stopped on day {day:g} of the history's {model.facts.history_days:g}.")
    return {"UNRST": state}


def _grid_files(folder: Path, model: Model) -> Files:
    try:
        files = {kind: (folder / f"{CASE}.{kind}").read_bytes() for kind in ("EGRID", "INIT")}
        for kind, data in files.items():
            binary.entries(io.BytesIO(data), kind)
    except (FileNotFoundError, InputError, ValueError):
        raise RunError("Flow ended without whole grid files.") from None
    return {**files, "MAPAXES": np.array(map_axes(model.deck), dtype=float).tobytes()}
