"""A request to run a study: its checks, its defaults, and whether it may take up an earlier one."""

import numpy as np

from wellfront.base import limits
from wellfront.base.errors import InputError, LimitError
from wellfront.model.design import Design
from wellfront.model.goals import Goals
from wellfront.model.status import GIVEN
from wellfront.model.study import Study
from wellfront.search import registry
from wellfront.study.space import Space
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.v1 import well_pb2
from wellfront.wire.messages import from_message
from wellfront.wire.records import algorithm_name, set_algorithm
from wellfront.wire.wells import path_from

_ENSEMBLE_SEARCH = 60  # simulations
_FREE_TO_CHANGE = ("places", "name", "value", "target_capacity")  # they change no simulated figure
_ENFORCE = "operation.enforce_max_thp"


def given_designs(space: Space, request: pb.SubmitStudyRequest) -> list[Design]:
    """The user's own designs, completed from the baseline."""
    designs = []
    for n, given in enumerate(request.given):
        wells = {well.name: well.parameters for well in given.wells}
        designs.append(space.given(wells, given.id or f"given.{n}"))
    return designs


def require_sound(request: pb.SubmitStudyRequest) -> None:
    """Raise InputError for what can be seen to be wrong without the model."""
    for key, most in (("budget", limits.BUDGET), ("starts", limits.STARTS), ("parallel", limits.PARALLEL)):
        value = getattr(request, key)
        if request.HasField(key) and not 1 <= value <= most:  # type: ignore[arg-type]
            raise (LimitError if value else InputError)(f"{key}: {value} is out of range. Give 1 to {most}.")
    if request.algorithm not in pb.Algorithm.values():
        known = ", ".join(pb.Algorithm.keys()[1:])
        raise InputError(f"algorithm: {request.algorithm} is not known. Use one of {known}.")
    if algorithm_name(request) not in ("", GIVEN, *registry.SEARCHES):
        known = " or ".join(registry.SEARCHES)
        raise InputError(f"algorithm: {request.algorithm_name[:70]!r} is not known. Use {known}.")
    if len(request.idempotency_key) > 200 or request.seed > 2**31:
        raise LimitError("an idempotency key may have 200 characters, and a seed may be up to 2147483648.")
    given_designs(Space(from_message(Study, request.spec)), request)


def add_defaults(request: pb.SubmitStudyRequest, parallel: int, realisations: int, goals: Goals) -> None:
    """Fill in all that a new study leaves unset. One deck is 0 realisations."""
    name = algorithm_name(request) or registry.DEFAULT
    set_algorithm(request, name)
    request.budget = request.budget or _default_budget(name, len(request.given), realisations, goals)
    if request.budget < realisations:
        raise InputError(
            f"budget: the baseline alone takes {realisations} simulations, one on each realisation. "
            f"Give {2 * realisations} or more to search."
        )
    if not request.HasField("seed"):
        request.seed = 1
    request.starts = request.starts or 1
    request.parallel = request.parallel or parallel


def _default_budget(algorithm: str, given: int, realisations: int, goals: Goals) -> int:
    if algorithm == GIVEN:
        return (1 + given) * max(realisations, 1)
    if realisations:  # the search, and the baseline and the picks on each
        return _ENSEMBLE_SEARCH + (4 + goals.extra_picks) * realisations
    return registry.SEARCHES[algorithm].budget


def keep_earlier_meaning(earlier: pb.SubmitStudyRequest, request: pb.SubmitStudyRequest) -> None:
    """Where an unchanged study file reads differently than in release 1, keep what a stored study has.

    A study that names its algorithm only by number was stored by release 1. Since then `enforce_max_thp`
    has become the default, and a survey's stations are joined by arcs.
    """
    if earlier.algorithm_name or not request.spec.places:
        return
    if _ENFORCE not in request.spec.places and _ENFORCE not in earlier.spec.places:
        request.spec.operation.enforce_max_thp = earlier.spec.operation.enforce_max_thp
    for old, new in zip(earlier.spec.old_wells, request.spec.old_wells, strict=False):
        if _same_ends(old.survey, new.survey):
            old.survey.CopyFrom(new.survey)  # they serve only the clearance, which the arcs measure better


def _same_ends(first: well_pb2.Path, second: well_pb2.Path) -> bool:
    if not (first.depth and second.depth):
        return False
    return bool(np.abs(path_from(first)[[0, -1], 1:] - path_from(second)[[0, -1], 1:]).max() < 0.01)


def difference(earlier: pb.SubmitStudyRequest, request: pb.SubmitStudyRequest) -> str | None:
    """What an earlier study was started with, if that keeps a request from resuming it."""
    if request.model_id != earlier.model_id:
        return "another deck"
    old, new = from_message(Study, earlier.spec), from_message(Study, request.spec)
    changed = [key for key, value in new if key not in _FREE_TO_CHANGE and value != getattr(old, key)]
    if changed:
        return f"other values under {', '.join(changed)}"
    if algorithm_name(request) not in ("", algorithm_name(earlier)):
        return f"the algorithm {algorithm_name(earlier)}"
    if request.HasField("seed") and request.seed != earlier.seed:
        return f"seed {earlier.seed}"
    if request.given and [d.wells for d in request.given] != [d.wells for d in earlier.given]:
        return "other given designs"
    return None
