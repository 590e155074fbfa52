"""The figures and claims of Wilson & Bower (1991)."""

import numpy as np
import xarray as xr
from brian2 import ms

from cortisync.models import wilson1991
from cortisync.reproduce.harness import Choice, Paper, Reading, Target
from cortisync.reproduce.wilson1991.guide import GUIDES
from cortisync.reproduce.wilson1991.measures import (
    CENTRAL,
    COHERENT,
    GAMMA,
    INCOHERENT,
    MAX_LAG,
    STRONG,
    ZERO_LAG,
    pair,
    rhythm,
    synchrony,
)
from cortisync.reproduce.wilson1991.protocol import SITES, site_activity


def measure(recording: xr.Dataset) -> dict[str, xr.DataArray | float]:
    """The rhythm at sites 1 and 2 and their synchrony, or NaN where the run is too small."""
    names = ("rate", "frequency", "offset", "coherence", "in_phase")
    if recording.x.max() < float(SITES[-1]) - 1e-9 or recording.duration < float(MAX_LAG) + 1e-3:
        return dict.fromkeys(names, np.nan)
    activity = site_activity(recording)
    first, second = pair(activity)
    found = rhythm(activity)
    found = found.assign(synchrony(first, second, found.frequency))
    # A correlogram that is highest at the edge of the window has no central peak.
    found["offset"] = found.offset.where(abs(found.offset) < 0.999 * float(CENTRAL))
    return {name: found[name] for name in names}


#: What the seven weights were fitted to, and the claims that are therefore no evidence.
TARGETS = (
    Target("frequency", GAMMA, claims=("W1",)),
    Target("M", (STRONG, None), claims=("W1",)),
    # W16 asks again for coherence at 6 mm.
    Target("coherence", (COHERENT, None), claims=("W2", "W16")),
    # W15 says again that the lag is zero, of the last three quarters of the trial.
    Target("lag", (None, ZERO_LAG * ms), claims=("W2", "W15")),
    # W3 and W20 are other lesions of the same path between the sites.
    Target("cut_coherence", (None, INCOHERENT), claims=("W10", "W3", "W20")),
    Target("cut_M", (STRONG, None), claims=("W10",)),
)


PAPER = Paper(
    name="wilson1991",
    authors="Wilson & Bower",
    topic="A sheet of visual cortex",
    citation="Wilson MA, Bower JM (1991). A computer simulation of oscillatory behavior in "
    "primary visual cortex. Neural Computation 3, 498–509.",
    models=(wilson1991.Sheet,),
    measure=measure,
    guides=GUIDES,
    caveat="A calibrated reconstruction: the paper prints no synaptic strengths. The "
    "weights and the bar's width were fitted to some claims.",
    findings=(
        "The main conclusion holds by the authors' own definition: sites 6 mm apart are at zero "
        "phase on average, but hardly any single trial keeps a steady phase (W17). That is so "
        "in every fit of the weights that has the zero phase.",
        "The strength and time course of fast inhibition set the frequency (W7, W8, W19), but the "
        "input moves it too. The rhythm is not locked to the stimulus (W5).",
        "Weights that give the paper's lesion (W10) lack its jump in lag at strength 1.5 (W14). "
        "The rival fit jump.toml has the jump on some seeds, and loses the lesion.",
        "The paper prints no weights. Ours were fitted to the rhythm, its coherence and the loss "
        "of that coherence after a lesion, so those results are no evidence.",
    ),
    targets=TARGETS,
    readings=(
        Reading(
            "No synaptic weight or connection probability is given.",
            "Every pair within the radius is connected, and collateral_probability thins the "
            "wiring onto interneurons. The weights are one fit among many.",
            "calibrated",
        ),
        Choice(
            "The width of the bar is not given.",
            "2.4 mm, which covers four rows of input fibres.",
            claims=("W1",),
        ),
        Reading(
            "The text calls Figure 2A the continuous bar, and the caption the broken bar.",
            "The panels follow the caption and are labelled by stimulus.",
            "corrected",
        ),
        Reading(
            "The layout of the five compartments and their synapses is not given.",
            "A chain of basal dendrite, soma and three apical compartments. Cl⁻ acts on the "
            "soma, horizontal fibres on the first apical compartment, input and K⁺ on the last.",
            "assumed",
        ),
        Reading(
            "A threshold and a refractory period are given, but no spike currents.",
            "The voltage is not reset. The membrane forgets in a fifth of the refractory period.",
            "assumed",
        ),
        Reading(
            "The text does not say which interneurons the input reaches.",
            "It reaches the feedforward interneurons, but not the feedback interneurons.",
            "assumed",
        ),
        Reading(
            "An input fibre covers 1 mm², but a radius of 1 mm in the authors' paper of 1990.",
            "1 mm², as this paper prints.",
            "printed",
        ),
        Reading(
            "Figure 3A eliminates all horizontal fibres longer than 1 mm.",
            "Those are the fibres between pyramidal cells, as section 2 defines them. The fibres "
            "onto interneurons keep their 2 mm. A supplement cuts those too.",
            "printed",
        ),
        Reading(
            "Section 2 gives a velocity of 0.85 m/s, and section 4 gives 0.86 m/s.",
            "0.85 m/s.",
            "printed",
        ),
        Reading(
            "The slow velocity of 0.43 m/s lies below the printed lower bound of 0.45 m/s.",
            "The bounds scale with the mean. The SD stays at 0.13 m/s, as printed.",
            "corrected",
        ),
        Reading(
            "The shape of the stimulus's rise and the places of the sites are not given.",
            "The rise is linear. The sites lie on the midline, under the ends of the bar.",
            "assumed",
        ),
        Reading(
            "The size of the enlarged sheet of Figure 4 is not given.",
            "40 × 15 cells, with the same spacing and weights.",
            "assumed",
        ),
        Reading("The caption of Figure 3 has “125 intervals”.", "125 ms.", "corrected"),
    ),
)
