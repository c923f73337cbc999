"""A dry gas's density and viscosity up the tubing. Pressures are bar, and temperatures °C."""

from dataclasses import dataclass

import numpy as np

from wellfront.base.arrays import Floats

_R = 8.314462  # J/(mol K)
_KELVIN = 273.15
_MOLAR_VOLUME = _R * 288.706 / 101_325  # m³ at standard conditions: 1 atm and 60 °F
# Molar mass in g/mol, critical temperature in K, and critical pressure in bar: of hydrogen, of methane, and
# of natural gases by Sutton's correlation.
_CRITICAL = np.array(
    [(2.016, 33.2, 13.0), (16.04, 190.6, 46.0), (17.4, 195.7, 46.7), (23.2, 223.0, 44.8), (34.8, 267.8, 41.0)]
)


@dataclass(frozen=True)
class Gas:
    """A PVT table at the reservoir's temperature. Without volume factors, the equation of state holds."""

    surface_density: float  # kg/sm³
    pressures: tuple[float, ...]
    viscosities: tuple[float, ...]  # cP
    volume_factors: tuple[float, ...] = ()  # m³/sm³

    def density(self, pressure: Floats, temperature: float, reservoir_temperature: float) -> Floats:
        """kg/m³. An equation of state carries the table to other temperatures, and beyond its ends."""
        density = self._by_equation(pressure, temperature)
        if not self.volume_factors:
            return density
        tabled = self.surface_density / np.array(self.volume_factors)
        ratios = tabled / self._by_equation(np.array(self.pressures), reservoir_temperature)
        return np.asarray(density * np.interp(pressure, self.pressures, ratios))

    def viscosity(self, pressure: Floats) -> Floats:
        """Pa·s. Friction in turbulent flow hardly depends on it, so temperature is ignored."""
        return np.asarray(1e-3 * np.interp(pressure, self.pressures, self.viscosities))

    def _by_equation(self, pressure: Floats, temperature: float) -> Floats:
        """Redlich and Kwong's, for a gas of this molar mass."""
        molar_mass, kelvin = self.surface_density * _MOLAR_VOLUME, temperature + _KELVIN
        reduced_temperature = kelvin / np.interp(1000 * molar_mass, _CRITICAL[:, 0], _CRITICAL[:, 1])
        reduced_pressure = pressure / np.interp(1000 * molar_mass, _CRITICAL[:, 0], _CRITICAL[:, 2])
        a = 0.42748 * reduced_pressure / reduced_temperature**2.5
        b = 0.08664 * reduced_pressure / reduced_temperature
        z = 1 + b  # above the root, from where Newton's steps fall towards it
        for _ in range(12):
            z = z - (z**3 - z**2 + (a - b - b**2) * z - a * b) / (3 * z**2 - 2 * z + a - b - b**2)
        return np.asarray(1e5 * pressure * molar_mass / (z * _R * kelvin))


HYDROGEN = Gas(2.016e-3 / _MOLAR_VOLUME, pressures=(1.0, 500.0), viscosities=(0.0089, 0.0102))
