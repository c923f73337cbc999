"""What designs are ranked by: one benefit that needs a simulation, and one cost that does not."""

import functools
import pkgutil

from wellfront.model.outcome import Outcome
from wellfront.model.plan import Plan
from wellfront.model.study import Study, Well

# Each is a function, as `module:name`.
BENEFIT = "wellfront.evaluation.objectives:capacity"
WELL_COST = "wellfront.evaluation.objectives:drilled_length"

_function = functools.cache(pkgutil.resolve_name)


def benefit(study: Study, outcome: Outcome) -> float:
    """More is better, and the baseline's must be above 0."""
    return float(_function(BENEFIT)(study, outcome))


def well_cost(well: Well, plan: Plan) -> float:
    """Less is better. A design's cost is the sum over its wells. A study's own `cost` replaces it."""
    return float(_function(WELL_COST)(well, plan))


def capacity(study: Study, outcome: Outcome) -> float:
    """Gas in place at the measure time less the cushion gas, sm³."""
    return outcome.measured_gas - study.cushion_gas


def drilled_length(well: Well, plan: Plan) -> float:
    """Metres along the hole."""
    return plan.length
