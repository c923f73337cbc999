"""One design with its wells, its cycle and its runs, as plain data for the report's script."""

from collections.abc import Collection
from dataclasses import asdict

import numpy as np

from wellfront.evaluation.cautions import well_remarks
from wellfront.evaluation.cycle import cycle_of
from wellfront.model.design import DesignWell, Evaluation
from wellfront.model.outcome import Outcome, WellTotals
from wellfront.model.results import Design
from wellfront.model.study import Study
from wellfront.report.rounding import Data, rounded
from wellfront.wells.geometry import polyline, stations

_LOG_LINES = 25  # of a failed design


def design_data(study: Study, design: Design, evaluation: Evaluation, held_out: Collection[str]) -> Data:
    """`held_out` names the realisations that the search never saw."""
    data = asdict(design)
    data["remarks"] = well_remarks(evaluation)  # the page explains a surplus once, for the baseline
    data["wells"] = [_well(well, design.wells[well.name], evaluation) for well in evaluation.wells]
    data["log"] = "\n".join(evaluation.log.strip().split("\n")[-_LOG_LINES:])
    data["runs"] = [_run(run, held_out) for run in evaluation.runs]
    if evaluation.outcome:
        data["cycle"] = _cycle(study, evaluation.outcome)
        data["cycle"]["realisation"] = evaluation.runs[0].realisation if evaluation.runs else ""
    return data


def _run(run: Evaluation, held_out: Collection[str]) -> Data:
    return {
        "realisation": run.realisation,
        "heldOut": run.realisation in held_out,
        "capacity": run.capacity,
        "gain": run.gain_percent,
        "status": run.status.value,
        "reason": run.reason,
        "dryWells": run.dry_wells,
    }


def _well(well: DesignWell, parameters: dict[str, float], design: Evaluation) -> Data:
    opened = _open_intervals(well)
    md = np.unique(np.concatenate([polyline(well.plan, 0.4)[:, 0], np.ravel(opened)]).round(2))
    totals = design.outcome.wells if design.outcome else ()
    return {
        "name": well.name,
        "parameters": parameters,
        "azimuth": well.plan.azimuth,
        "turns": well.plan.turns,
        "separation": _separation(well),
        "leastSeparation": well.separation and asdict(well.separation),
        "path": stations(well.plan, md)[:, :4].round(2).T.tolist(),
        "open": np.round(opened, 2).tolist(),
        "length": well.length,
        "inclination": well.max_inclination,
        "cells": len(well.connections),
        "cf": sum(connection.cf for connection in well.connections),
        "cycled": next((each.withdrawn for each in totals if each.name == well.name), None),
        "nearest": [well.nearest, well.nearest_distance] if well.nearest else None,
        "shut": _when_shut(well.name, design),
    }


def _separation(well: DesignWell) -> Data:
    """Columns, down the hole."""
    return {
        "depth": rounded((point.depth for point in well.separations), 1),
        "factor": rounded((point.factor for point in well.separations), 3),
        "other": [point.other for point in well.separations],
    }


def _when_shut(name: str, design: Evaluation) -> list[str]:
    """Flow's reason is among the design's remarks."""
    found = []
    for shut in design.shut_wells:
        if shut.name == name:
            where = f" in realisation {shut.realisation}" if shut.realisation else ""
            found.append((shut.date or "yes") + where)
    return found


def _open_intervals(well: DesignWell) -> list[list[float]]:
    intervals: list[list[float]] = []
    for connection in well.connections:
        if intervals and connection.md_in <= intervals[-1][1] + 0.01:
            intervals[-1][1] = max(intervals[-1][1], connection.md_out)
        else:
            intervals.append([connection.md_in, connection.md_out])
    return intervals


def _cycle(study: Study, outcome: Outcome) -> Data:
    """Volumes in the profile are millions. The page draws the wells' limits from their periods."""
    profile, data = outcome.profile, asdict(cycle_of(study, outcome))
    for phase in data["phases"]:
        del phase["wells"]
    return data | {
        "days": rounded(profile.days, 3),
        "gas": rounded(np.divide(profile.gas_in_place, 1e6), 6),
        "rate": rounded(np.subtract(profile.injection_rate, profile.withdrawal_rate) / 1e6, 6),
        "pressure": rounded(profile.pressure, 2),
        "measureDay": outcome.measure_day,
        "limits": [_limits(well) for well in outcome.wells if well.periods],
    }


def _limits(well: WellTotals) -> Data:
    return {"name": well.name, "periods": [(round(each.until, 2), each.limit.value) for each in well.periods]}
