"""Everything that the report shows, as plain data for its script."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np

from wellfront.evaluation.cautions import surplus_remark
from wellfront.evaluation.picks import hypervolume_curve
from wellfront.model.design import Evaluation
from wellfront.model.reservoir import ReservoirView
from wellfront.model.results import Results
from wellfront.model.sensitivity import Sensitivity
from wellfront.model.status import StudyStatus
from wellfront.model.study import Study, Well
from wellfront.report.designs import design_data
from wellfront.report.predictions import predictions_of, verdict
from wellfront.report.results import in_order, of_start, results_of
from wellfront.report.rounding import Data
from wellfront.report.scene import scene_data


@dataclass(frozen=True)
class Material:
    """All that a report is made from."""

    study: Study
    status: StudyStatus
    designs: Sequence[Evaluation]  # in detail, the baseline first
    sensitivities: Sequence[Sensitivity]
    view: ReservoirView


def content(material: Material) -> Data:
    """The value of the script's DATA."""
    study, status, designs = material.study, material.status, material.designs
    results = results_of(status, designs)
    predictions = predictions_of(status, designs)
    pairs = zip(in_order(results), designs, strict=True)
    return {
        "name": status.name,
        "state": results.state,
        "simulations": results.simulations,
        "scope": results.scope,
        "realisations": results.realisations,
        "heldOut": results.held_out,
        "leftOut": list(results.left_out.items()),
        "risk": study.risk,
        "picks": results.picks,
        "priced": status.goals.priced,
        "value": study.value.model_dump() if study.value else None,
        "targetCapacity": study.target_capacity,
        "minDeliverability": study.min_deliverability.model_dump() if study.min_deliverability else None,
        "separation": study.separation.model_dump() if study.separation else None,
        "byWellCount": results.by_well_count,
        "missingPicks": results.missing_picks,
        "starts": results.starts,
        "warnings": results.warnings,
        "remark": surplus_remark(designs[0]),
        "cushionGas": study.cushion_gas,
        "wells": list(map(_planned_well, study.wells)),
        "designs": [design_data(study, design, evaluation, results.held_out) for design, evaluation in pairs],
        "predictions": list(map(asdict, predictions)),
        "trust": asdict(verdict(predictions)),
        "progress": _progress(status, designs),
        "correlation": _correlation(results),
        "sensitivity": list(map(asdict, material.sensitivities)),
        "view": scene_data(material.view),
        "repeat": _how_to_repeat(study, status),
        "changes": list(status.deck_changes),
    }


def _planned_well(well: Well) -> Data:
    sector = [well.azimuth.min, well.azimuth.span] if well.azimuth else None
    return {"name": well.name, "pad": well.pad, "sector": sector, "tubing": bool(well.tubing)}


def _how_to_repeat(study: Study, status: StudyStatus) -> dict[str, str]:
    return {
        "Wellfront": status.version,
        "Simulator": status.engine,
        "Algorithm": status.algorithm_name,
        "Seed": ", ".join(str(status.seed + start) for start in range(status.starts)),
        "Budget": f"{status.budget} simulations" + (" for each seed" if status.starts > 1 else ""),
        "Mapper": f"sampled every {study.sample_step:g} m" if study.sample_step else "exact",
        "Model hash (SHA-256)": status.model_id,
    }


def _progress(status: StudyStatus, designs: Sequence[Evaluation]) -> list[Data]:
    """For each seed, the hypervolume after each of its simulations."""
    curves = []
    for start in sorted({design.start for design in designs}):
        curves.append({"seed": status.seed + start, "volumes": hypervolume_curve(of_start(designs, start))})
    return curves


def _correlation(results: Results) -> Data | None:
    from scipy.stats import pearsonr, spearmanr  # slow to import, and only needed here

    simulated = [d for d in results.designs if d.capacity is not None and not d.estimated]
    pairs = np.array([(design.cost or design.length, design.capacity) for design in simulated])
    if len(pairs) < 3 or not (np.ptp(pairs, axis=0) > 1e-9 * np.abs(pairs).max(axis=0)).all():
        return None
    return {
        "count": len(pairs),
        "pearson": float(pearsonr(pairs[:, 0], pairs[:, 1]).statistic),
        "spearman": float(spearmanr(pairs[:, 0], pairs[:, 1]).statistic),
    }
