"""Supplement: Figure 3 with the rival fit, whose lag grows at the paper's strength.

The weights are those of jump.toml, and each of the five networks has 20 trials. A: these sites stay
coherent when the fibres between pyramidal cells are cut at 1 mm. On the right the fibres onto
interneurons are cut too, and scaled to keep their summed weight. B: as in Figure 3.
"""

from dataclasses import replace
from pathlib import Path

import xarray as xr

from cortisync.models.engine.definition import read_parameter_file
from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Script
from cortisync.reproduce.wilson1991 import PAPER, fig3, protocol
from cortisync.reproduce.wilson1991.claims import controls

VALUES = read_parameter_file(Sheet, Path(__file__).with_name("jump.toml"))
CAVEAT = "The rival fit jump.toml: the paper prints no synaptic strengths."


def experiment(sheet: Sheet, seed: int) -> xr.Dataset:
    sheets = fig3.conditions(protocol.fewer_trials(replace(sheet, **VALUES), 0.4))
    del sheets["radius 2 mm"]
    sheets["radius 1 mm, all fibres"] = controls.short_collaterals(sheets["radius 1 mm"])
    return protocol.over_conditions(sheets, seed, fig3.network)


SCRIPT = Script(PAPER, __file__, __doc__, experiment, fig3.draw, caveat=CAVEAT)

if __name__ == "__main__":
    SCRIPT.run()
