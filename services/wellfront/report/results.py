"""Sums a study's designs up as the results that users get."""

import re
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from wellfront.evaluation import cautions
from wellfront.evaluation.front import Point
from wellfront.evaluation.picks import Ranking, net_present_value, rank, standings_of
from wellfront.model.deliverability import SHARES, Deliverability
from wellfront.model.design import BASELINE, Estimate, Evaluation, Parameters
from wellfront.model.goals import Goals
from wellfront.model.outcome import Breach
from wellfront.model.results import Design, Results
from wellfront.model.status import StudyStatus

_DOWN_THE_HOLE = ("vertical", "build", "dls", "hold", "drop", "drop_dls", "tail")
_ON_THE_MAP = ("azimuth", "east", "north", "depth")


def results_of(status: StudyStatus, evaluations: Sequence[Evaluation]) -> Results:
    """`evaluations` are the designs that have ended, in the order proposed."""
    ranking = rank(standings_of(evaluations), status.goals)
    simulated, screened_out = [], []
    for evaluation in evaluations:
        design = design_of(evaluation, status.seed, evaluation.id in ranking.front)
        design = _with_money(design, evaluation, status.goals)
        if evaluation.job_id:
            simulated.append(design)
        else:
            screened_out.append(design)
    return Results(
        baseline=simulated[0].id if simulated else None,
        simulations=sum(evaluation.spent - evaluation.running for evaluation in evaluations),
        designs=simulated,
        screened_out=screened_out,
        name=status.name,
        state=status.state.value,
        hypervolume=ranking.hypervolume,
        picks=ranking.picks,
        starts=_spread(status, evaluations) if ranking.picks and status.starts > 1 else None,
        warnings=list(status.warnings),
        missing_picks=ranking.missing,
        realisations=[each.name for each in status.in_use if each.name],
        held_out=[each.name for each in status.in_use if each.held_out],
        left_out={each.name: each.left_out for each in status.realisations if each.left_out},
        scope=_scope(status),
        by_well_count=_by_well_count(ranking, simulated),
    )


def _with_money(design: Design, evaluation: Evaluation, goals: Goals) -> Design:
    cost, benefit = evaluation.objectives.cost, evaluation.objectives.benefit
    if goals.capacity_value and benefit is not None:
        design = replace(design, npv=net_present_value(Point(cost, benefit), goals.capacity_value))
    return replace(design, cost=cost) if goals.priced else design


def _by_well_count(ranking: Ranking, designs: Sequence[Design]) -> list[dict[str, Any]]:
    """What is added is against the row before, and for each well by which the two differ."""
    by_id = {design.id: design for design in designs}
    rows: list[dict[str, Any]] = []
    for count, name in ranking.by_well_count.items():
        design = by_id[name]
        row: dict[str, Any] = {"wells": count, "design": name, "estimated": design.estimated}
        for key in ("capacity", "length", "cost"):
            row[key], row[f"added_{key}"] = getattr(design, key), None
            if rows and row[key] is not None:
                row[f"added_{key}"] = (row[key] - rows[-1][key]) / (count - rows[-1]["wells"])
        rows.append(row)
    return rows


def _scope(status: StudyStatus) -> str:
    if not status.is_ensemble:
        return (
            "The gains hold for this one model only, and may be much smaller in the ground: "
            "give `realisations` or `uncertainty` in the study to test them on other geology."
        )
    count, held_out = len(status.in_use), sum(each.held_out for each in status.in_use)
    return f"The gains are means over {count} realisations, of which the search never saw {held_out}."


def of_start(evaluations: Sequence[Evaluation], start: int) -> list[Evaluation]:
    """The baseline, and the designs of one search."""
    return [design for design in evaluations if design.id == BASELINE or design.start == start]


def _spread(status: StudyStatus, evaluations: Sequence[Evaluation]) -> dict[str, Any]:
    starts = range(status.starts)
    volumes = [rank(standings_of(of_start(evaluations, start))).hypervolume for start in starts]
    mean, deviation = statistics.mean(volumes), statistics.stdev(volumes)
    return {
        "seeds": [status.seed + start for start in starts],
        "hypervolumes": volumes,
        "mean": mean,
        "deviation": deviation,
        "variation_percent": 100 * deviation / mean if mean else 0.0,
    }


def design_of(evaluation: Evaluation, first_seed: int, pareto: bool) -> Design:
    """One design as users get it."""
    return Design(
        id=evaluation.id,
        status=evaluation.status.value,  # type: ignore[arg-type]
        reason=evaluation.reason or None,
        pareto=pareto,
        length=evaluation.length,
        capacity=evaluation.capacity,
        gain_percent=evaluation.gain_percent,
        wells={well.name: _in_drilling_order(well.parameters) for well in evaluation.wells},
        margin=evaluation.margin,
        shut_wells={well.name: well.reason for well in evaluation.shut_wells},
        beyond_thp_limit=_days_by_well(evaluation.beyond_thp_limit),
        reused=evaluation.reused,
        seed=None if evaluation.id == BASELINE else first_seed + evaluation.start,
        seconds=round(evaluation.seconds, 3),
        beyond_bhp_limit=_days_by_well(evaluation.beyond_bhp_limit),
        shut_dates={well.name: well.date for well in evaluation.shut_wells if well.date},
        cause=evaluation.cause.value or None,
        confirmed=evaluation.confirmed,
        marks=cautions.marks(evaluation),
        remarks=cautions.remarks(evaluation),
        predicted=_predicted(evaluation.predicted),
        realisations={run.realisation: run.capacity for run in evaluation.runs if run.capacity is not None},
        estimated=evaluation.estimated,
        spread=asdict(evaluation.spread) if evaluation.spread else None,
        deliverability=_deliverability(evaluation.deliverability),
        separation=_least_separation(evaluation),
    )


def _least_separation(design: Evaluation) -> dict[str, Any] | None:
    found = [{"well": well.name, **asdict(well.separation)} for well in design.wells if well.separation]
    return min(found, key=lambda least: least["factor"], default=None)


def _deliverability(found: Deliverability | None) -> dict[str, Any] | None:
    if found is None:
        return None
    return {
        "shares": list(SHARES[: len(found.rates)]),
        "rates": [round(rate) for rate in found.rates],
        "days_to_empty": found.days_to_empty and round(found.days_to_empty, 1),
        "days_to_fill": found.days_to_fill and round(found.days_to_fill, 1),
        "filled_from": round(found.filled_from, 3),
        "rate": found.rate and round(found.rate),
    }


def _predicted(estimate: Estimate | None) -> dict[str, float] | None:
    if estimate is None:
        return None
    return {"gain_percent": estimate.gain_percent, "error": estimate.error}


def _days_by_well(breaches: Sequence[Breach]) -> dict[str, float]:
    days: Counter[str] = Counter()
    for breach in breaches:
        days.update({breach.name: breach.days})
    return dict(days)


def _in_drilling_order(parameters: Parameters) -> dict[str, float]:
    """Numbered sections, the named ones, any others by name, and then the bearing and the wellhead."""

    def position(key: str) -> tuple[int, int, str]:
        if numbered := re.fullmatch(r"(\D+)(\d+)", key):
            return 0, int(numbered[2]), numbered[1].replace("length", "")
        if key in _DOWN_THE_HOLE:
            return 1, _DOWN_THE_HOLE.index(key), key
        if key in _ON_THE_MAP:
            return 3, _ON_THE_MAP.index(key), key
        return 2, 0, key

    return {key: parameters[key] for key in sorted(parameters, key=position)}


def in_order(results: Results) -> list[Design]:
    """Every design, simulated or not, as proposed."""
    return sorted(results.designs + results.screened_out, key=lambda d: (d.id != BASELINE, len(d.id), d.id))
