"""What gains on a sample of realisations say about the rock in the ground. All gains are in percent."""

import math

import numpy as np
from scipy.special import nctdtrit, ndtri, stdtrit

from wellfront.base.arrays import Bools, Floats
from wellfront.model.design import Spread

CONFIDENCE = 0.9  # one-sided, of the bound by which a design has "no loss"
COUNTED = {"mean": 1.0, "low": 0.2}  # the share of realisations, from the worst up, that each risk averages


def risked(gains: Floats, risk: str) -> Floats:
    """The mean of the realisations that count, along the first axis."""
    count = math.ceil(COUNTED[risk] * len(gains) - 1e-9)
    if count < len(gains):
        gains = np.partition(gains, count - 1, axis=0)[:count]
    return np.asarray(gains.mean(axis=0))


def deviation(gains: Floats, risk: str) -> float:
    """The standard error of `risked`, times the root of the sample's size."""
    if len(gains) < 2:
        return 0.0
    share = COUNTED[risk]
    edge = np.sort(gains)[min(math.ceil(share * len(gains) - 1e-9), len(gains) - 1)]
    return float(np.minimum(gains, edge).std(ddof=1) / share)


def standard_error(gains: Floats) -> float:
    """Of their mean; 0 for a single one."""
    return deviation(gains, "mean") / math.sqrt(len(gains))


def lower_bound(gains: Floats, risk: str, count: int) -> float:
    """What `risked` is at least over all possible rock, if `count` realisations scatter as these do."""
    freedom, root = max(count - 1, 1), math.sqrt(count)
    bound = float(risked(gains, risk) - stdtrit(freedom, CONFIDENCE) * deviation(gains, risk) / root)
    share = COUNTED[risk]
    if share == 1:
        return bound
    # A few low cases say too little of the tail, so it is taken as no thinner than a normal distribution's.
    below_mean = math.exp(-(ndtri(share) ** 2) / 2) / math.sqrt(2 * math.pi) / share
    factor = nctdtrit(freedom, below_mean * root, CONFIDENCE) / root
    return min(bound, float(gains.mean() - factor * deviation(gains, "mean")))


def spread_of(gains: Floats, held_out: Bools, optimism: float, risk: str, total: int) -> Spread:
    """`optimism` is that of the realisations not held out. `total` is how many the design will have."""
    fitted = optimism * float(np.mean(~held_out))
    low, high = np.quantile(gains, [0.1, 0.9]).tolist()
    unseen = gains[held_out]
    at_least = lower_bound(gains, risk, total) - fitted
    if len(unseen) > 1:  # whatever the others say, the mean is no more than the unseen ones allow
        at_least = min(at_least, -lower_bound(-unseen, "mean", len(unseen)))
    return Spread(
        error=standard_error(gains),
        low=low,
        high=high,
        chance_of_loss=float(np.mean(gains < 0)),
        expected=float(risked(gains, risk)) - fitted,
        at_least=at_least,
        held_out=float(unseen.mean()) if len(unseen) else None,
        held_out_error=standard_error(unseen) if len(unseen) > 1 else None,
    )


def allowed_failures(min_passing: float, baseline_margins: Floats) -> int:
    """On how many realisations a design may fail verification. It need not do better than the baseline."""
    count, failing = len(baseline_margins), int((baseline_margins < 0).sum())
    return max(allowed_shortfalls(min_passing, count), min(failing, count - 1))


def allowed_shortfalls(min_passing: float, count: int) -> int:
    """On how many of the realisations a design may miss any other margin, whatever the baseline does."""
    return count - max(math.ceil(min_passing * count - 1e-9), 1)
