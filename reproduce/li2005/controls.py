"""The lesions that several figures' claims are tried under."""

from collections.abc import Callable

import xarray as xr

from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Control

NO_SYNAPSES = Control("no synapses", {"g_RR": 0, "g_RF": 0, "g_FR": 0})
NO_EXCITATION = Control("no RS → RS synapses", {"g_RR": 0})
NO_INHIBITION = Control("no inhibition", {"g_FR": 0})
UNCOUPLED = Control("no synapses between columns", {"g_iRR": 0})


def redoing(part: Callable[..., xr.Dataset], lesion: Control) -> Control:
    """`lesion` for claims that read only the data which `part(model, seed)` gives."""

    def data(whole: xr.Dataset, model: Columns, seed: int) -> xr.Dataset:
        return whole.assign(part(*lesion.applied_to([model]), seed))

    return Control(lesion.name, data=data)
