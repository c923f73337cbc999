"""The separation rule's speed, and what turning gains: `python -m benchmarks.drilling WORK [PART]...`.

A part is `factors`, `proposals` or `pad`.
For the Egg field, see `egg-turning` in `benchmarks.ensembles`.
"""

import itertools
import statistics
import sys
import time
from pathlib import Path

import numpy as np

from benchmarks.fields import changed, field, let_wells_turn
from benchmarks.runs import measure
from benchmarks.search import SEEDS, show
from tests.local_geometry import LocalStudy
from tests.wells.iscwsa import OFFSET_RADIUS, RULE, in_welleng, wellengs_factors
from wellfront import load_study
from wellfront.search.guided.search import Guided
from wellfront.study.well_space import WellSpace
from wellfront.wells.geometry import TOLERANCE, stations
from wellfront.wells.pairs import separations
from wellfront.wells.separation import COURSE, FACTOR

SEPARATION = {"factor": RULE.factor, "field": RULE.field, "dip": RULE.dip}
PROPOSALS = 12


def factors(work: Path) -> None:
    """Every ordered pair of the dome's baseline wells. Both times include the wells' covariances."""
    spaces = [WellSpace(well) for well in load_study(field("dome", work)).spec.wells]
    plans = [space.plan(space.baseline) for space in spaces]
    pairs = list(itertools.permutations(range(len(plans)), 2))
    surveys = [stations(plan, np.r_[0, 1, COURSE : plan.length - 1 : COURSE, plan.length]) for plan in plans]

    def ours() -> list[float]:
        return [rows[0, FACTOR] for rows in separations(plans, pairs, RULE, 2 * TOLERANCE, stations=True)]

    def theirs() -> list[float]:
        references = [in_welleng(survey) for survey in surveys]
        offsets = [in_welleng(survey, radius=OFFSET_RADIUS) for survey in surveys]
        return [wellengs_factors(references[a], offsets[b]).min() for a, b in pairs]

    print(f"The factors differ by at most {np.abs(np.divide(ours(), theirs()) - 1).max():.2%}")
    times = {ours: [], theirs: []}
    for compute in [ours, theirs] * 5:
        began = time.process_time()
        compute()
        times[compute].append(1000 * (time.process_time() - began) / len(pairs))
    own, wellengs = map(statistics.median, times.values())
    print(f"A pair takes {own:.3f} ms, and {wellengs:.2f} ms in welleng: {wellengs / own:.0f} times as long")


def proposals(work: Path) -> None:
    """The CPU time of the search and of its geometry, which share one process here."""
    plain = LocalStudy.load(field("dome", work))
    path = changed(field("dome", work), work / "fields/separated", lambda s: s.update(separation=SEPARATION))
    separated = LocalStudy.load(path, plain.planner.geometry)
    separated.planner.assess(separated.planner.space.baseline, None)  # so that nothing is left to compile
    means = []
    for label, study in (("without", plain), ("with separation", separated)):
        trials = [study.trial(study.planner.space.baseline, study.simulate)]
        search, began = Guided(study.problem()), time.process_time()
        search.prepare()
        preparing, times = time.process_time() - began, []
        for _ in range(PROPOSALS):
            began = time.process_time()
            design = search.propose(trials)
            times.append(time.process_time() - began)
            trials.append(study.trial(design, study.simulate))
        means.append(statistics.mean(times))
        print(f"{label}: prepared in {preparing:.1f} s, and a proposal takes {means[-1]:.2f} s", flush=True)
    print(f"With separation a proposal takes {means[1] / means[0]:.2f} times as long")


def _crowd(study: dict) -> None:
    """Five wells leave one pad of the dome, from slots 6 m apart, all within 40° of east."""
    study["wells"] = [
        {
            "name": f"W{n + 1}",
            "wellhead": [620, 712 - 6 * n, 0],
            "azimuth": {"min": 70, "max": 110, "baseline": 70 + 10 * n},
        }
        for n in range(5)
    ]
    study |= {"clearance": 5, "separation": SEPARATION, "cushion_gas": 1000e6}


def pad(work: Path) -> None:
    """The planar wells with a second build tell what is gained by turning, and what by bending at all."""
    j_wells = changed(field("dome", work), work / "fields/pad-j", _crowd)
    planar = changed(j_wells, work / "fields/pad-planar", lambda study: let_wells_turn(study, toolface=0))
    for study in (j_wells, planar, changed(j_wells, work / "fields/pad-turning", let_wells_turn)):
        runs = [measure(study, "guided", seed, 40, work) for seed in SEEDS]
        show(f"{study.parent.name}, hypervolume", [run.at(40) for run in runs])
        show("  percent of capacity gained with no more drilling", [run.best_gain for run in runs])
        show("  percent of length saved with no loss", [run.length_saved for run in runs])


if __name__ == "__main__":
    parts = {part.__name__: part for part in (factors, proposals, pad)}
    for chosen in sys.argv[2:] or parts:
        parts[chosen](Path(sys.argv[1]))
