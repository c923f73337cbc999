"""The productivity proxy, part two: what the wells of a design give together.

Each well keeps the inflow profile that it would have alone. It then has a resistance of its own and a
mutual resistance to every other well, and a design is a small matrix M whose productivity is 1ᵀM⁻¹1.
Trying every candidate for one well is a rank-one update of that.
"""

from collections.abc import Sequence

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.search.guided.proxy import CONTACT, NEAR_WELL, RESISTANCE, WETNESS, Inflows, Proxy

# Columns of a design's features. All but the first are small corrections that simulations calibrate.
FEATURES = ("log productivity", "unevenness", "own resistance", "near-well resistance", "wetness", "contact")


class Interference:
    """One design among the old wells, which can have one well at a time replaced."""

    def __init__(
        self,
        proxy: Proxy,
        choices: Sequence[Inflows],
        tubing: float,
        rows: Sequence[int],
        own_tubings: Sequence[Floats] = (),
    ) -> None:
        """New well n is row `rows[n]` of `choices[n]`.

        `tubing` is a resistance in series with every well, unless `own_tubings` has one for each choice.
        """
        self._resistance, self._choices = proxy.network.resistance, choices
        self._own_tubings = own_tubings or [np.full(len(own.properties), tubing) for own in choices]
        self._tubings = np.full(len(choices) + len(proxy.old_wells.properties), tubing)
        self._tubings[: len(choices)] = [own[row] for own, row in zip(self._own_tubings, rows, strict=True)]
        self.rows = list(rows)
        wells = list(zip(choices, rows, strict=True))
        for row in range(len(proxy.old_wells.properties)):
            wells.append((proxy.old_wells, row))
        self._properties = np.array([inflows.properties[row] for inflows, row in wells])
        # The pressure at every node, for a unit rate into each well.
        self._pressures = np.column_stack([inflows.average(row, self._resistance) for inflows, row in wells])
        self._mutual = np.array([inflows.average(row, self._pressures) for inflows, row in wells])

    def replace(self, well: int, row: int) -> None:
        """Give one well another of its choices."""
        choices = self._choices[well]
        self.rows[well] = row
        self._properties[well] = choices.properties[row]
        self._tubings[well] = self._own_tubings[well][row]
        self._pressures[:, well] = choices.average(row, self._resistance)
        self._mutual[well, :] = self._mutual[:, well] = choices.average(row, self._pressures)

    def features(self) -> Floats:
        """The design's `FEATURES`."""
        return np.asarray(self._features(0, self._mutual[:1], self._properties[:1], self._tubings[:1])[0])

    def alternatives(self, well: int) -> Floats:
        """The design's features with each of one well's choices."""
        choices = self._choices[well]
        return self._features(
            well, choices.shares @ self._pressures, choices.properties, self._own_tubings[well]
        )

    def _features(self, well: int, mutual: Floats, own: Floats, tubing: Floats) -> Floats:
        """`mutual` and `own` have a row for each choice: its resistance to each well, and its properties."""
        flowing = np.isfinite(self._properties[:, RESISTANCE])
        flowing[well] = False
        others = self._properties[flowing]
        rate, other_rates = self._rates(np.flatnonzero(flowing).tolist(), mutual, own[:, RESISTANCE] + tubing)
        total = np.maximum(rate + other_rates.sum(axis=1), 1e-30)
        square, other_squares = rate**2, other_rates**2
        finite_resistance = np.where(np.isfinite(own[:, RESISTANCE]), own[:, RESISTANCE], 0.0)

        unevenness = (square + other_squares.sum(axis=1)) / total**2 * len(self._properties)
        resistance = (square * finite_resistance + other_squares @ others[:, RESISTANCE]) / total
        near_well = (square * own[:, NEAR_WELL] + other_squares @ others[:, NEAR_WELL]) / total
        wetness = (rate * own[:, WETNESS] + other_rates @ others[:, WETNESS]) / total
        contact = np.log(own[:, CONTACT] + others[:, CONTACT].sum() + 1e-30)
        return np.column_stack([np.log(total), unevenness, resistance, near_well, wetness, contact])

    def _rates(self, others: list[int], mutual: Floats, resistance: Floats) -> tuple[Floats, Floats]:
        """At a drawdown of 1 bar: the rate of each choice, and the other wells' rates beside it."""
        matrix = self._mutual[np.ix_(others, others)]
        np.fill_diagonal(matrix, self._properties[others, RESISTANCE] + self._tubings[others])
        inverse = np.linalg.inv(matrix)
        without = inverse.sum(axis=1)  # the other wells' rates without this one
        mutual = mutual[:, others]
        response = mutual @ inverse  # what they lose for a unit rate from it
        drawdown_left = 1 - mutual @ without
        rate = drawdown_left / (resistance - (response * mutual).sum(axis=1))
        return rate, without - rate[:, None] * response
