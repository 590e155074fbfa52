"""The paper's claims that supplement_callosum.py tests."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr

from cortisync.reproduce.harness import Claim, Control, check
from cortisync.reproduce.mougeot.claims import checks, controls
from cortisync.reproduce.mougeot.measures import in_ms, meets_papers_criterion
from cortisync.reproduce.mougeot.protocol import pairs
from cortisync.reproduce.mougeot.supplement_callosum import SLIGHT_NOISE

EXCITATORY = ["Callosal weight +0.3", "Callosal weight +0.5"]
SAME_INHIBITION = Control(
    "inhibition of the same size",
    rerun=lambda pair, seed: pairs(controls.weakly_driven(pair), seed, callosal_weight=-0.5),
    at={"condition": EXCITATORY},
)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    intact, severed = (data.sel(condition=name) for name in ("No noise", "Callosum cut"))
    before, after = (meets_papers_criterion(each).mean("network") for each in (intact, severed))
    other_lesion = controls.OTHER_LESION.only(pairs, condition="Callosum cut")
    yield checks.synchrony_lost("M6", "the pair", before, after, other_lesion)
    yield checks.oscillation_lost(
        "M20", "the pair", intact.oscillation, severed.oscillation, other_lesion
    )

    excited = data.sel(condition=EXCITATORY)
    yield Claim(
        "M7",
        "Synchrony needs the callosal connections to be inhibitory.",
        [
            check(
                "Highest share of synchronous pairs at callosal weights of +0.3 and +0.5",
                meets_papers_criterion(excited).mean("network"),
                checks.ABSENT.provided("synchrony in the intact pair", before > 0.5),
                published="none",
                summary=np.max,
            ),
            check(
                "Distance of the peak from lag zero under excitation",
                abs(in_ms(excited.d0)),
                unit="ms",
            ),
        ],
        controls=[SAME_INHIBITION],
        calibrated=True,
        note="The feedforward weight is halved, because at its printed value excitation makes "
        "both cells fire without pause. Of the two lower weights that we tried, we picked "
        "the one at which inhibition synchronises the pair.",
    )
    noisy = partial(pairs, noise=SLIGHT_NOISE)
    yield Claim(
        "M19",
        "The synchrony is mediated by the callosum, and not by a common input.",
        checks.synchronous(data.sel(condition="1 % noise")),
        controls=[
            controls.SHIFTED,
            *(
                each.only(noisy, condition="1 % noise")
                for each in (controls.CUT, controls.NO_MEMORY)
            ),
        ],
        cause="undetermined",
        post_hoc=True,
        note="The paper gives layer 2 firing probabilities of about 1 and 0. Here they are 0.99 "
        "and 0.01, which was chosen after shifted trains had passed without noise. "
        f"{checks.CALIBRATION}",
    )
