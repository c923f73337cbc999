"""A study without servers: `Geometry` answered in this process, and a loop that runs a search on it."""

import io
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from wellfront.base import binary
from wellfront.deck.compose import Model
from wellfront.deck.facts import map_axes
from wellfront.deck.forecast import timeline
from wellfront.deck.reader import read_deck
from wellfront.evaluation.lift import extent_of
from wellfront.evaluation.planner import Planner
from wellfront.flow import wheel_main
from wellfront.grid.connections import Window
from wellfront.grid.queries import GridQueries
from wellfront.model.design import Objectives
from wellfront.model.forecast import Forecast, NewWell
from wellfront.model.plan import Plan
from wellfront.model.study import CompletedWell
from wellfront.model.trial import Constraints, Trial
from wellfront.search.problem import problem_of
from wellfront.study.load import load_study
from wellfront.wells.distance import least_distance
from wellfront.wells.geometry import polyline
from wellfront.wells.pairs import separations


def flow_files(case, *options):
    """Run a case with the real Flow, and give its output files by extension."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, data in {**case.files, "CASE.DATA": case.text.encode()}.items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_bytes(data)
        kind = "gas-water" if case.gas_water else "black-oil"
        command = [sys.executable, "-P", wheel_main.__file__, kind, "CASE.DATA", *options]
        done = subprocess.run(
            command, capture_output=True, cwd=folder, env=os.environ | {"OMP_NUM_THREADS": "1"}
        )
        assert done.returncode == 0, done.stdout[-2000:]
        return {path.suffix[1:]: path.read_bytes() for path in folder.glob("CASE.*")}


class LocalGeometry:
    """The `Geometry` of one model. Any state id stands for the end of its history."""

    def __init__(self, model):
        self.model = model
        files = flow_files(model.grid_case(), "--enable-dry-run=true")
        self.queries = GridQueries(files | {"MAPAXES": np.array(map_axes(model.deck), float).tobytes()})

    @cached_property
    def state(self):
        files = flow_files(self.model.history_case(), "--enable-opm-rst-file=true")
        return self.queries.state(files["UNRST"])

    def map_plans(self, wells, tolerance, sample_step):
        mapped = []
        for well, plan in wells:
            window = Window(**well.perforate.model_dump(exclude_none=True))
            path = polyline(plan, tolerance)
            mapped.append(self.queries.map_path(path, well.diameter, well.skin, window, sample_step))
        return mapped

    def map_paths(self, paths):
        return [self.queries.map_path(path, diameter=0.001) for path in paths]

    def distances(self, wellbores, pairs, tolerance):
        lines = [polyline(bore, tolerance / 2) if isinstance(bore, Plan) else bore for bore in wellbores]
        return np.array([least_distance(lines[a], lines[b]) for a, b in pairs])

    def separations(self, wellbores, pairs, rule, tolerance, stations):
        return separations(wellbores, pairs, rule, tolerance, stations)

    def locate(self, cells):
        return self.queries.locate(cells)

    def columns(self, east, north, state_id=""):
        return self.queries.columns(east, north, self.state if state_id else None)

    def network(self, state_id, cells, storage_days, old_wells):
        return self.queries.network(self.state, cells, storage_days, old_wells)


@dataclass
class LocalStudy:
    """A study file to search. A `judge` takes a design's wells, and gives its benefit and constraints."""

    planner: Planner

    @classmethod
    def load(cls, path, geometry=None):
        """Studies of one deck can share a geometry, and with it the runs of Flow for grid and history."""
        study = load_study(path)
        geometry = geometry or LocalGeometry(Model(read_deck(study.deck)))
        return cls(Planner(study.spec, geometry.model.facts, geometry))

    def problem(self, seed=1, budget=40):
        return problem_of(self.planner, lambda: "history", seed, budget, given=0)

    def trial(self, design, judge):
        evaluation, faults = self.planner.assess(design, None)
        if faults:
            return Trial(design, evaluation.objectives)
        benefit, constraints = judge(evaluation.wells)
        objectives = Objectives(evaluation.objectives.cost, benefit)
        return Trial(design, objectives, constraints, drillable=not evaluation.too_close)

    def run(self, search, judge, count):
        """The baseline and the search's proposals, one at a time, up to `count` trials."""
        search.prepare()
        trials = [self.trial(self.planner.space.baseline, judge)]
        while len(trials) < count and (design := search.propose(trials)):
            trials.append(self.trial(design, judge))
        return trials

    def summary(self, wells):
        """Flow's output files for a design, run from the start of the deck."""
        study, new = self.planner.study, []
        for traced in wells:
            well = self.planner.space.wells[traced.name].well
            completion = {key: getattr(well, key) for key in CompletedWell.model_fields}
            if traced.connections:
                new.append(
                    NewWell(**completion, connections=traced.connections, extent=extent_of(traced.plan))
                )
        forecast = Forecast(operation=study.operation, wells=tuple(new), old_wells=study.old_wells)
        return flow_files(self.planner.geometry.model.forecast_case(forecast))

    def simulate(self, wells):
        """The judge that runs Flow: capacity, and the margin of verification."""
        study, facts, files = self.planner.study, self.planner.facts, self.summary(wells)
        names = [name.strip() for name in dict(_entries(files["SMSPEC"]))["KEYWORDS"]]
        table = np.array([values for name, values in _entries(files["UNSMRY"]) if name == "PARAMS"], float)
        days = table[:, names.index(b"TIME")] - facts.history_days
        working_gas = table[:, names.index(b"FGIP")] * facts.units.gas - study.cushion_gas
        times = timeline(study.operation, facts)
        verifying = (days > times.verify_from + 0.01) & (days < times.verify_to + 0.01)
        return working_gas[np.abs(days - times.measure).argmin()], Constraints(
            (-working_gas[verifying].min(),)
        )


def _entries(data):
    return binary.entries(io.BytesIO(data), "the summary")
