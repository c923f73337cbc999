"""The published search: pymoo's NSGA-II with 15 individuals for at most 21 generations."""

import math
from collections.abc import Sequence

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.termination import NoTermination

from wellfront.evaluation.front import CORNER, Point, hypervolume, pareto
from wellfront.model.design import Design
from wellfront.model.trial import Trial
from wellfront.search.interface import Problem, Search
from wellfront.search.standing import Standing, point_of

POPULATION = 15
GENERATIONS = 21
STALL_GENERATIONS = 5
STALL_TOLERANCE = 1e-3  # of hypervolume, in which the baseline scores 50
_FAR_CORNER = Point(200.0, -100.0)  # with optional wells, so that progress at any number of them counts

# Violations are in units of the baseline's benefit. A shortfall ranks above a breach, and that above nothing.
_BREACH = 10.0
_NO_RESULT = 1e3

Config.warnings["not_compiled"] = False


class Nsga2(Search):
    """Each generation is told its results in the order proposed, so the number of workers changes nothing.

    The baseline and the user's own designs take the places of the first random individuals.
    """

    stops_by_itself = True

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        size = problem.space.size
        self._generations = max(GENERATIONS, math.ceil(problem.budget / POPULATION))
        first = np.random.default_rng([problem.seed, 0]).random((max(POPULATION, 1 + problem.given), size))
        self._algorithm = NSGA2(pop_size=POPULATION, sampling=first)
        unit_cube = PymooProblem(n_var=size, n_obj=2, n_ieq_constr=1, xl=0.0, xu=1.0)
        self._algorithm.setup(unit_cube, termination=NoTermination(), seed=problem.seed)
        self._generation = self._algorithm.ask()
        self._ends = [0]  # how many trials there were after each generation
        self._leaders: list[Trial] = []  # of the generations told, the few trials that can still matter
        self._tolerated: tuple[bool, ...] = ()
        self._volumes: list[float] = []  # the hypervolume after each generation

    def propose(self, trials: Sequence[Trial]) -> Design | None:
        """The generation's next individual. The next generation waits for all of this one's results."""
        while self._generation is not None:
            start = self._ends[-1]
            end = start + len(self._generation)
            if len(trials) < end:
                return self.problem.space.design(self._generation[len(trials) - start].X)
            if any(trial.pending for trial in trials[start:end]):
                return None
            standing = self._rank([*self._leaders, *trials[start:end]])
            self._tell(trials, standing)
            self._ends.append(end)
            self._generation = None
            if not self._has_ended():
                self._generation = self._algorithm.ask()
        return None

    def _rank(self, trials: Sequence[Trial]) -> Standing:
        """Record the hypervolume, and keep the baseline, the first trial that qualifies, and the front."""
        standing = Standing(trials)
        if standing.tolerated != self._tolerated:  # then no earlier trial qualifies any more
            self._tolerated, self._volumes = standing.tolerated, [0.0] * len(self._volumes)
        qualified = list(filter(standing.qualifies, trials))
        front = [qualified[n] for n in pareto(list(map(point_of, qualified)))]
        self._leaders = [trials[0], *qualified[:1], *front]
        corner = _FAR_CORNER if self.problem.space.optional else CORNER
        self._volumes.append(hypervolume(list(map(point_of, front)), standing.reference, corner))
        return standing

    def _tell(self, trials: Sequence[Trial], standing: Standing) -> None:
        baseline = point_of(trials[0])
        for position, individual in enumerate(self._generation, self._ends[-1]):
            cost, benefit = point_of(trials[position])
            individual.set("trial", position)
            individual.X = self.problem.space.point(trials[position].design, near=individual.X)
            individual.F = np.array([-benefit / baseline.benefit, cost / baseline.cost])
        # The parents are judged again: a breach is no longer tolerated once a design does without it.
        parents = self._algorithm.pop if len(self._ends) > 1 else []
        for individual in (*parents, *self._generation):
            trial = trials[individual.get("trial")]
            individual.G = np.array([_violation(trial, standing, baseline.benefit)])
            individual.CV = None  # pymoo keeps the sum of G until it is cleared
        self._algorithm.tell(infills=self._generation)

    def _has_ended(self) -> bool:
        generations = len(self._ends) - 1
        if _has_stalled(self._volumes[-STALL_GENERATIONS - 1 :]):
            self.warnings.append(
                f"NSGA-II stopped after generation {generations}: its hypervolume had stalled for five."
            )
            return True
        return generations >= self._generations


def _violation(trial: Trial, standing: Standing, baseline_benefit: float) -> float:
    if trial.constraints is None or not trial.drillable:
        return _NO_RESULT
    shortfall = -np.minimum(trial.constraints.margins, 0).sum()
    return float(shortfall / baseline_benefit + _BREACH * standing.excess_breaches(trial))


def _has_stalled(volumes: Sequence[float]) -> bool:
    gains = np.diff(volumes)
    return len(gains) == STALL_GENERATIONS and bool((gains < STALL_TOLERANCE).all())
