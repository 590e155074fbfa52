"""Sheets that lack what a claim is about."""

from dataclasses import replace
from typing import Any

import numpy as np
from brian2 import Quantity

from cortisync.models.wilson1991 import Pathway, Sheet
from cortisync.reproduce.harness import recast
from cortisync.reproduce.wilson1991.protocol import LOCAL


def short_collaterals(sheet: Sheet) -> Sheet:
    """The fibres from P to the interneurons cut at 1 mm.

    The synapses left on an interneuron are scaled to keep their sum, or the rhythm would die.
    """
    scale = _summed(sheet, sheet.collateral_radius) / _summed(sheet, LOCAL)
    return replace(
        sheet, collateral_radius=LOCAL, w_P_FB=scale * sheet.w_P_FB, w_P_FF=scale * sheet.w_P_FF
    )


def with_reach(sheet: Sheet, radius: Quantity) -> Sheet:
    """Horizontal fibres of another length, scaled to keep their sum."""
    itself = 1  # A pyramidal cell has no synapse onto itself.
    scale = (_summed(sheet, sheet.horizontal_radius) - itself) / (_summed(sheet, radius) - itself)
    return replace(sheet, horizontal_radius=radius, w_horizontal=scale * sheet.w_horizontal)


def without_outputs(sheet: Sheet, cells: np.ndarray) -> Sheet:
    """A sheet in which the pyramidal `cells` (a mask) still fire, but have no horizontal fibres."""

    class Pruned(Pathway):
        def pairs(self, sources: Quantity, targets: Quantity) -> Any:
            source, target, distance = super().pairs(sources, targets)
            kept = ~cells[source]
            return source[kept], target[kept], distance[kept]

    class Lesioned(type(sheet)):  # type: ignore[misc]
        def pathways(self) -> dict[str, Pathway]:
            own = super().pathways()
            return own | {"horizontal": Pruned(**vars(own["horizontal"]))}

    return recast(sheet, Lesioned)


def flickering(sheet: Sheet) -> Sheet:
    """The bar flickers near the sheet's own frequency, with the same phase in every trial."""

    class Flickering(type(sheet)):  # type: ignore[misc]
        fibre_equations = sheet.fibre_equations.replace(
            "ramp*(", "(1 + 0.5*sin(2*pi*32*Hz*t_trial))*ramp*("
        )

    return recast(sheet, Flickering)


def _summed(sheet: Sheet, radius: Quantity) -> float:
    """The relative weights of all cells within `radius` of the sheet's centre, added up."""
    places = np.asarray(sheet.positions())
    centre = places[sheet.columns // 2 * sheet.rows + sheet.rows // 2]
    distance = np.hypot(*(places - centre).T)
    reached = distance[distance <= float(radius) + 1e-9]
    return float(np.exp(-reached / float(sheet.space_constant)).sum())
