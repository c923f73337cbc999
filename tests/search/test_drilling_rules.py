"""The guided search under the separation rule, and with the wells' own tubing."""

import numpy as np

from tests.local_geometry import LocalStudy
from tests.search.judges import plain, volume
from tests.support import STUDY, edited, write_field
from wellfront.search.guided import paths, preparation
from wellfront.search.guided.candidates import Candidates
from wellfront.search.guided.search import Guided

WELLS = STUDY[STUDY.index("  - {name: W1") : STUDY.index("operation")]


def test_five_wells_leave_one_pad_in_one_sector_though_their_baseline_breaks_the_rule(local, tmp_path):
    sector = "azimuth: {min: 70, max: 110, baseline: 90}"
    wells = "".join(f"  - {{name: W{n}, wellhead: [500, {380 + 8 * n}, 0], {sector}}}\n" for n in range(5))
    rule = "clearance: 5\nseparation: {factor: 1.5, field: 50000, dip: 70}"
    path = write_field(tmp_path, study=edited(STUDY, WELLS, wells, "clearance: 10", rule))
    study = LocalStudy.load(path, local.planner.geometry)
    baseline, *trials = study.run(Guided(study.problem()), plain, 7)
    assert not baseline.drillable
    assert [trial.feasible for trial in trials] == [True] * 6
    assert volume([baseline, *trials]) > 50


def test_the_proxy_knows_that_a_longer_or_narrower_well_lifts_less(local, tmp_path):
    def productivities(diameter):
        changes = (
            "diameter: 0.2",
            f"diameter: 0.2\n  tubing: {{diameter: {diameter}}}",
            "min_bhp: 20",
            "min_thp: 20",
        )
        problem = LocalStudy.load(
            write_field(tmp_path, study=edited(STUDY, *changes)), local.planner.geometry
        ).problem()
        sampled = preparation.baseline_paths(problem)
        pool = preparation.baseline_pool(problem, sampled)
        first = sampled[0]
        longer = paths.TracedPath(first.name, first.parameters, 3 * first.length, first.table)
        pool = pool.extended([Candidates.of(more, problem, pool.proxy) for more in ([longer], [])])
        return np.array([pool.interference((row, 0)).features()[0] for row in (0, 1)])

    wide, narrow = productivities(0.15), productivities(0.05)
    assert narrow[1] < narrow[0] < wide[1] < wide[0]
