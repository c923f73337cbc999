"""The separation factors of many pairs of wells at once."""

from collections.abc import Sequence

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.model.plan import Plan
from wellfront.model.separation import SeparationRule
from wellfront.wells.error_model import site_of
from wellfront.wells.separation import Wellbore, factors, least_factor


def separations(
    wellbores: Sequence[Plan | Floats],
    pairs: Sequence[tuple[int, int]],
    rule: SeparationRule,
    tolerance: float,
    stations: bool,
) -> list[Floats]:
    """`evaluation.geometry.Geometry.separations` describes it."""
    site, built = site_of(rule), {}
    for n in set(np.ravel(pairs).tolist()):
        well = wellbores[n]
        built[n] = (
            Wellbore.planned(well, tolerance / 2, site)
            if isinstance(well, Plan)
            else Wellbore.drilled(well, site)
        )
    found = []
    for first, second in pairs:
        reference, offset = built[first], built[second]
        if stations:
            along = factors(reference, offset, reference.station_md[reference.station_md >= rule.from_md])
            found.append(np.vstack([least_factor(reference, offset, rule.from_md), along]))
        else:
            found.append(least_factor(reference, offset, rule.from_md, enough=rule.factor)[None])
    return found
