"""What Mougeot's claims ought to fail without."""

from dataclasses import replace
from typing import Any

import xarray as xr
from brian2 import ms

from cortisync.models.mougeot import Hemispheres
from cortisync.reproduce.harness import Control


def weakly_driven(model: Hemispheres) -> Hemispheres:
    return replace(model, feedforward_weight=model.feedforward_weight / 2)


def equal_delays(model: Hemispheres) -> Hemispheres:
    """Both sides get the stimulus at once, so there is no lag for the callosum to remove."""
    left = model.feedforward_delays[0]
    return replace(
        model, latency=model.latency.min(), feedforward_delays=[left, left], delay_spread=0 * ms
    )


def shifted(data: xr.Dataset, *_: Any) -> xr.Dataset:
    """The measures of 3L with 3R of the presentation before, in place of the true ones."""
    return data.assign({n: data[f"shifted_{n}"] for n in map(str, data) if f"shifted_{n}" in data})


CUT = Control("the callosum cut", {"callosal_weight": 0})
NO_MEMORY = Control("no spike memory", {"beta": 0})
EQUAL_DELAYS = Control("equal delays on both sides", equal_delays)
#: Cells of different presentations cannot have acted on each other within a cycle.
SHIFTED = Control("3R from the presentation before", data=shifted)
#: A lesion elsewhere, to see whether any disturbance does what the cut does.
OTHER_LESION = Control("the feedforward weight halved in place of the cut", weakly_driven)
