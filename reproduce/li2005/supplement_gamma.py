"""Supplement: Figure 2 with the rival fit that comes near the 40 Hz rhythm.

The values of gamma.toml have weaker adaptation and stronger inhibition than the default fit. They
were fitted to these frequencies, so the agreement is no evidence. All else is as in Figure 2, with
medians over 24 columns.
"""

from dataclasses import replace
from pathlib import Path

import xarray as xr

from cortisync.models.engine.definition import read_parameter_file
from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Script, seeds
from cortisync.reproduce.li2005 import PAPER, fig2
from cortisync.reproduce.li2005.protocol import batch

VALUES = read_parameter_file(Columns, Path(__file__).with_name("gamma.toml"))
CAVEAT = f"The rival fit gamma.toml, which calibrates {', '.join(VALUES)}."


def experiment(model: Columns, seed: int) -> xr.Dataset:
    rival, (for_batch, for_examples) = replace(model, **VALUES), seeds(seed, 2)
    many = batch(rival, fig2.PATTERNS, 24, for_batch)
    return xr.merge([many, fig2.PATTERNS, fig2.examples(rival, for_examples)])


SCRIPT = Script(PAPER, __file__, __doc__, experiment, fig2.draw, caveat=CAVEAT)

if __name__ == "__main__":
    SCRIPT.run()
