"""Claims made only in prose: the cells between the two sites.

Section 5 says that these cells sustain the coherence, through their own horizontal fibres. Here
they keep their input and lose those fibres. The paper describes no such lesion.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Claim, Control, Script, below, check
from cortisync.reproduce.wilson1991 import PAPER, measures, protocol
from cortisync.reproduce.wilson1991.claims import controls


def in_the_gap(sheet: Sheet) -> np.ndarray:
    """The pyramidal cells in the strip of the sheet that the broken bar leaves out."""
    x, _ = sheet.positions().T
    return abs(x - sheet.bar_start - sheet.bar_length / 2) < sheet.bar_gap / 2


def experiment(sheet: Sheet, seed: int) -> xr.Dataset:
    sheet = protocol.fewer_trials(sheet, 0.5)
    conditions = {"intact": sheet, "lesion": controls.without_outputs(sheet, in_the_gap(sheet))}
    return protocol.over_conditions(conditions, seed)


def every_second_cell(sheet: Sheet, seed: int) -> xr.Dataset:
    """The gap is half as long as the bar, so this takes the fibres of as many stimulated cells."""
    cells = np.arange(sheet.columns * sheet.rows) % 2 == 0
    return protocol.over_networks(
        controls.without_outputs(protocol.fewer_trials(sheet, 0.5), cells), seed
    )


SCATTERED = Control(
    "the fibres of every second cell removed instead",
    rerun=every_second_cell,
    at={"condition": "lesion"},
)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    intact, lesion = data.sel(condition="intact"), data.sel(condition="lesion")
    coherent = measures.is_coherent(intact.coherence)
    yield Claim(
        "W20",
        "The coherence of the sites depends on the horizontal fibres of the cells between them.",
        [
            check(
                "Coherence without the middle cells' fibres over that with them",
                lesion.coherence / intact.coherence,
                below(measures.WEAKER).provided("coherence before the lesion", coherent),
                published="a reduction",
            ),
            check("Coherence without the middle cells' fibres", lesion.coherence),
            check("Modulation of the autocorrelogram without the middle cells' fibres", lesion.M),
        ],
        controls=[SCATTERED],
        note="The weights were chosen so that cutting horizontal fibres ends the coherence. "
        "Removing as many fibres all along the bar lowers it too, though by less.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)

if __name__ == "__main__":
    SCRIPT.run()
