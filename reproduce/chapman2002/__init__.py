"""The figures and claims of Chapman, Wright & Bourke (2002)."""

import numpy as np
import xarray as xr

from cortisync import analysis
from cortisync.models import ParameterError, chapman2002
from cortisync.reproduce.chapman2002.guide import GUIDES
from cortisync.reproduce.chapman2002.measures import CYCLE_SWING, REST_SWING
from cortisync.reproduce.harness import Choice, Paper, Reading, Target


def measure(recording: xr.Dataset) -> dict[str, float]:
    """Measures of the undriven nodes, once the first fifth of the run has passed.

    They are the mean, the largest swing, the dominant frequency of the first principal component
    in hertz, and the shares of the variance in the first two modes, from 0 to 1.
    """
    traces = [each for each in recording.data_vars.values() if each.dims == ("time", "cell")]
    if not traces:
        raise ParameterError("The default measures need a trace of the nodes. Set record.")
    trace = recording.get("Ve", recording.get("V_out", traces[0]))
    field = trace[trace.sizes["time"] // 5 :, trace.population == "undriven"]
    measures = dict.fromkeys(("mean", "swing", "frequency", "first_mode", "second_mode"), np.nan)
    if field.size:
        measures |= {"mean": float(field.mean()), "swing": np.ptp(field.values, axis=0).max()}
    # A field that has settled still creeps and flickers in its last digits.
    if measures["swing"] > 1e-5 * abs(measures["mean"]) and field.sizes["cell"] > 1:
        modes = analysis.eigenmodes(field)
        spectrum = analysis.periodogram(modes.component.sel(mode=1))
        measures["frequency"] = float(analysis.dominant_frequency(spectrum))
        measures["first_mode"], measures["second_mode"] = modes.share.values
    return measures


FITTED_M = "M_ee and M_ei were chosen so that these cycles exist. No frequency was fitted."
#: M_ee and M_ei are calibrated so that the states of Figures 9 and 10 exist.
TARGETS = (
    Target("swing_in_figure_10", (CYCLE_SWING, None), claims=("C14",)),
    Target("smallest_cycle", (CYCLE_SWING, None), claims=("C13",)),
    Target("largest_focus", (None, REST_SWING), claims=("C13",)),
)


PAPER = Paper(
    name="chapman2002",
    authors="Chapman, Wright & Bourke",
    topic="Spatial eigenmodes",
    citation="Chapman CL, Wright JJ, Bourke PD (2002). Spatial eigenmodes and synchronous "
    "oscillation: co-incidence detection in simulated cerebral cortex. Journal of Mathematical "
    "Biology 45, 57–78.",
    models=(chapman2002.PhysiologicalLattice, chapman2002.AveragingLattice),
    measure=measure,
    guides=GUIDES,
    caveat="The paper does not give M_ee and M_ei of the physiological model. They are assumed to "
    "be equal, and their value, 0.6, is calibrated on the limit cycles of Figures 9 and 10.",
    findings=(
        "The two eigenmodes and the high zero-lag correlations are reproduced, but a static "
        "field with the same Gaussian weights gives them too.",
        "By the paper's definition, which limits the lag, the synchronous field surrounds the "
        "sites. The correlation alone forms stripes.",
        "Activation moves the spectrum towards gamma, and a strongly activated site has a "
        "limit cycle at 39 Hz with nothing fitted.",
        "No complex cycle was found, and the two sites take seconds to lock.",
    ),
    targets=TARGETS,
    readings=(
        Reading(
            "Table 2 has a column of density fractions and one of afferent fractions.",
            "The afferent fractions. With the others the resting lattice oscillates.",
            "printed",
        ),
        Reading(
            "The last row of Table 2 repeats the name μ_ee, with 0.0011 and 0.0022.",
            "It is μ_ei = 0.0011/0.12 = 0.0092, which makes the inhibitory fractions sum to 1.",
            "corrected",
        ),
        Reading(
            "The kernels w_j and u_j have no factor Δt.",
            "Both have one. As printed, V reaches thousands in one step.",
            "corrected",
        ),
        Reading("The kernel u_j is not normalised.", "It keeps its sum, U = 0.951.", "assumed"),
        Reading("Eq. 12 has a gain and eq. 15 has none.", "It enters once, in eq. 16.", "printed"),
        Choice(
            "The coupling's SD is 4 cells of 0.9 mm in section 3.4, and 4 mm in Table 1.",
            "4 cells, which gives the shares of C4.",
            claims=("C4",),
        ),
        Reading(
            "Self-coupling and the rounding of delays are not mentioned.",
            "No node is coupled to itself, and delays are rounded to the nearest step.",
            "assumed",
        ),
        Reading(
            "Absorbing edges are not defined.",
            "Fibres that would cross an edge are lost, and the rest keep their weights.",
            "assumed",
        ),
        Choice(
            "The long-range couplings of Figure 6 are given in words only.",
            "A second Gaussian around the mirror image, with κ = 0.5 chosen to satisfy C9.",
            claims=("C9",),
        ),
        Reading(
            "M_ee and M_ei are not given.",
            "They are equal. Their size only scales the field of Figures 2 to 7, but their ratio "
            "shapes its spectrum.",
            "assumed",
        ),
        Reading(
            "The physiological model's start is not given.",
            "Everything starts at zero with the inputs on. The limit cycles coexist with a stable "
            "resting state and need this kick.",
            "assumed",
        ),
        Reading(
            "The time allowed for settling is given for Figure 7 only.",
            "5,000 steps throughout, but 10,000 in Figure 4, where Q_ns = 50 settles slowly.",
            "assumed",
        ),
        Choice(
            "Figure 8 gives Q_ns = 50 and no Q_s.",
            "Q_s = 0.6, as in Figure 10. Without a Q_s there is no cycle.",
            claims=("C20",),
        ),
        Reading(
            "Section 4.2.5 raises Q_ns at the driving sites, and does not say how far.",
            "In steps of 10, up to the first level with a cycle, which is 80.",
            "assumed",
        ),
        Reading(
            "The text lacks the values of N in Figure 1, and of Q_ns and the lag in Figure 9.",
            "N = 1, 10, 100; Q_ns = 0 to 50; a lag of 60 steps.",
            "assumed",
        ),
    ),
)
