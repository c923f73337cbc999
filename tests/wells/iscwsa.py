"""ISCWSA's published wells, and welleng's answers for any."""

import csv

import numpy as np

from tests.support import shared
from wellfront.model.separation import SeparationRule
from wellfront.wells.arcs import along_arcs, minimum_curvature
from wellfront.wells.error_model import site_of
from wellfront.wells.separation import Wellbore

OFFSET_RADIUS = 0.3048  # m
RULE = SeparationRule(factor=1.5, field=50000, dip=70)


def table(name):
    with shared(f"cases/iscwsa/{name}.csv").open() as file:
        return list(csv.DictReader(file))


def surveyed(md, inclination, azimuth, start):
    """Rows of md, east, north, depth, inclination and azimuth. Published positions are rounded."""
    return np.column_stack([md, minimum_curvature(md, inclination, azimuth) + start, inclination, azimuth])


def standard_wells():
    """The reference well and its eleven offsets, by name."""
    rows, wells = table("clearance_surveys"), {}
    for name in dict.fromkeys(row["well"] for row in rows):
        keys = ("md_m", "inc_deg", "azi_grid_deg", "east_m", "north_m", "tvd_m")
        own = np.array([[float(row[key]) for key in keys] for row in rows if row["well"] == name])
        wells[name] = surveyed(*own[:, :3].T, own[0, 3:])
    return wells


def wellbore(stations, rule=RULE):
    return Wellbore.surveyed(along_arcs(stations), stations, site_of(rule))


def in_welleng(stations, rule=RULE, radius=0.4572):
    """With the field given, so that it asks no web service."""
    import welleng

    header = welleng.survey.SurveyHeader(
        azi_reference="true",
        b_total=rule.field,
        dip=rule.dip,
        declination=rule.declination,
        convergence=0,
        G=9.80665,
        deg=True,
    )
    md, east, north, depth, inclination, azimuth = stations.T
    model = {"4": "ISCWSA MWD Rev4", "5.1": "ISCWSA MWD Rev5.11"}[rule.revision]
    return welleng.survey.Survey(
        md,
        inclination,
        azimuth,
        header=header,
        error_model=model,
        radius=radius,
        start_nev=[north[0], east[0], depth[0]],
    )


def wellengs_factors(reference, offset, between=True):
    """At the reference's stations, and at the minima between them. Both are `in_welleng`."""
    import welleng

    return np.array(welleng.clearance.IscwsaClearance(reference, offset, minimize_sf=between).sf)
