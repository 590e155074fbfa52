"""Columns that lack what a claim is about."""

from dataclasses import replace

import numpy as np
import xarray as xr

from cortisync.models import simulate
from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Control
from cortisync.reproduce.li2005.protocol import with_current

NO_SYNAPSES = Control("no synapses", {"g_RR": 0, "g_RF": 0, "g_FR": 0})
NO_EXCITATION = Control("no RS → RS synapses", {"g_RR": 0})
NO_INHIBITION = Control("no inhibition", {"g_FR": 0})
UNCOUPLED = Control("no synapses between columns", {"g_iRR": 0})


def mean_inhibition(model: Columns, recording: xr.Dataset) -> np.ndarray:
    """The mean current that the FS cells of each column gave one of its RS cells in a run."""
    column, place = np.divmod(recording.spike_cell.values, 15)  # 12 RS cells, then 3 FS cells.
    spikes = np.bincount(column[place >= 12], minlength=model.columns)
    charge = model.g_FR * model.V_FR * (model.tau_1_RS - model.tau_2_RS)
    return spikes * model.FR_targets / 12 * float(charge / model.duration)


def with_tonic_inhibition(model: Columns, seed: int) -> Columns:
    """Each column's inhibition as a constant current, of the mean that it has with this seed."""
    current = mean_inhibition(model, simulate(replace(model, record=("spikes",)), seed))
    return with_current(replace(model, g_FR=0), "amplitude", current.repeat(15) * model.is_RS)
