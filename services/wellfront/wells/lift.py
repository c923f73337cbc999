"""The pressure at the bottom of a dry-gas well: the weight of the gas, and friction. Pressures are bar."""

import math

import numpy as np
from scipy.special import exprel

from wellfront.base.arrays import Floats
from wellfront.model.tubing import Extent, Tubing
from wellfront.wells.gas import Gas

_GRAVITY = 9.80665  # m/s²
_PIECES = 4  # of the tubing, each at its own mean pressure and temperature
_LEAST = 1.0  # bar, where friction would take all of an injector's pressure


def bottom_pressure(gas: Gas, tubing: Tubing, extent: Extent, thp: Floats, rate: Floats) -> Floats:
    """`rate` is in sm³/day, and is positive up the well. The tubing is taken to slant evenly."""
    head, bottom = tubing.temperatures(extent.height)
    pressure = thp + np.zeros_like(rate)
    for piece in range(_PIECES):
        temperature = head + (bottom - head) * (piece + 0.5) / _PIECES
        top = pressure
        for _ in range(3):
            mean = (top + pressure) / 2
            per_density = 1e5 * mean / gas.density(mean, temperature, bottom)  # zRT/M
            weight = 2 * _GRAVITY * extent.height / _PIECES / per_density
            friction = _friction(gas, tubing, mean, rate) * extent.length / _PIECES * per_density / 1e10
            square = top**2 * np.exp(weight) + np.sign(rate) * friction * exprel(weight)
            pressure = np.sqrt(np.maximum(square, _LEAST**2))
    return pressure


def friction_gradient(gas: Gas, tubing: Tubing, pressure: float, rate: float) -> float:
    """Bar a metre, near the wellhead's temperature."""
    at, temperature = np.array(pressure), tubing.head_temperature
    return float(
        _friction(gas, tubing, at, np.array(rate)) / (2e5 * gas.density(at, temperature, temperature))
    )


def _friction(gas: Gas, tubing: Tubing, pressure: Floats, rate: Floats) -> Floats:
    """Darcy's factor times the square of the mass flux, over the diameter. The factor is Colebrook's."""
    flux = np.abs(rate) * gas.surface_density / 86_400 / (math.pi * tubing.diameter**2 / 4)
    reynolds = np.maximum(flux * tubing.diameter / gas.viscosity(pressure), 2300)  # below it, friction is nil
    inverse_root = np.full_like(reynolds, 8.0)
    for _ in range(5):
        inverse_root = -2 * np.log10(
            tubing.roughness / tubing.diameter / 3.7 + 2.51 * inverse_root / reynolds
        )
    return np.asarray((flux / inverse_root) ** 2 / tubing.diameter)
