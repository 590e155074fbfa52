"""What the explorer puts first for each paper's model. Values are written as a user types them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import xarray as xr

from cortisync.models import Model, chapman2002, li2005, mougeot, parameters, wells2006, wilson1991
from cortisync.reproduce.wilson1991.protocol import SITES, site_cells

MOST_FEATURED = 8


class Preset(NamedTuple):
    name: str
    hint: str  # where to look
    changes: Mapping[str, str]


@dataclass(frozen=True, kw_only=True)
class Guide:
    #: The parameters that matter most.
    featured: tuple[str, ...] = ()
    #: The ends of a slider in the parameter's unit, where those around the default will not do.
    spans: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    #: What makes a run quick enough to watch.
    opening: Mapping[str, str] = field(default_factory=dict)
    presets: tuple[Preset, ...] = ()
    #: What each of the paper's measures means.
    measures: Mapping[str, str] = field(default_factory=dict)
    #: The two groups of cells to correlate, or None for the overview's own choice.
    pair: Callable[[xr.Dataset], Mapping[str, Any] | None] = lambda recording: None
    #: The script that is offered first.
    figure: str = ""


def _two_sites(recording: xr.Dataset) -> dict[str, Any] | None:
    if recording.x.max() < float(SITES[-1]):
        return None
    return {f"site {n}": site_cells(recording, site) for n, site in enumerate(SITES, start=1)}


def _two_columns(recording: xr.Dataset) -> dict[str, Any] | None:
    if "spike" not in recording.sizes:
        return None
    regular = recording.cell[recording.population == "RS"]
    if recording.in_column.max() == 0:
        return {"half the RS": regular.values[::2], "the other half": regular.values[1::2]}
    return {f"column {n + 1}": regular[regular.in_column == n].values for n in (0, 1)}


def _right_and_left(recording: xr.Dataset) -> dict[str, Any]:
    """In this order, so that a lag has the sign of the paper's d₀."""
    return {side: recording.cell[recording.population == side].values for side in ("3R", "3L")}


def _beside_the_sites(recording: xr.Dataset) -> dict[str, Any] | None:
    """The node just outside each of two driving sites, which only the fibres can reach."""
    driven = recording.cell[recording.population == "driven"].values
    beside = [driven[0] - 1, driven[1] + 1] if driven.size == 2 else []
    if beside and all(node in recording.cell for node in beside):
        return {f"node {node}": [node] for node in beside}
    return None


_LATTICE = Guide(
    featured=("coupling", "inputs", "sigma", "velocity", "noise"),
    spans={"coupling": (0, 1.2), "sigma": (0.5, 8), "velocity": (0.5, 15)},
    opening={"record_every": "1 ms"},
    presets=(
        Preset(
            "Same noise at both sites",
            "Watch the second mode, in which the two halves of the field move oppositely.",
            {"inputs": "identical"},
        ),
        Preset(
            "Opposite noise",
            "The inputs now cancel midway. See which way the two nodes correlate.",
            {"inputs": "opposite"},
        ),
        Preset(
            "Short fibres",
            "Each site now reaches only its neighbours. Compare the two modes' shares.",
            {"sigma": "1"},
        ),
    ),
    measures={
        "mean": "Mean of the undriven nodes",
        "swing": "Their largest swing",
        "frequency": "Frequency of the first mode (Hz)",
        "first_mode": "Share of variance, first mode",
        "second_mode": "Share of variance, second mode",
    },
    pair=_beside_the_sites,
)

_HEMISPHERES = Guide(
    featured=(
        "callosal_weight",
        "callosal_delays",
        "beta",
        "feedforward_delays",
        "window",
        "noise",
    ),
    spans={"callosal_weight": (-4, 4), "beta": (0, 0.5), "noise": (0, 0.5)},
    presets=(
        Preset(
            "Cut the callosum",
            "The stimulus alone keeps the peak high, so look at the bursts and at ρ.",
            {"callosal_weight": "0"},
        ),
        Preset(
            "Freeze the memory",
            "The stimulus reaches one side first. See whether the lag d₀ still goes to zero.",
            {"beta": "0"},
        ),
        Preset(
            "Slow the callosum",
            "The delay sets the rhythm. Compare the periods of the bursts.",
            {"callosal_delays": "18, 18 ms"},
        ),
    ),
    measures={
        "peak": "Peak of the correlogram",
        "d0": "Its lag d₀",
        "rho": "Steady correlation ρ",
        "synchronous_share": "Share of synchronous pairs",
        "burst_period": "Period of the bursts",
    },
    pair=_right_and_left,
    figure="fig2",
)

GUIDES: dict[type[Model], Guide] = {
    wells2006.Chain: Guide(
        featured=("periods", "kind", "columns", "V_l", "V_fe", "V_fi"),
        presets=(
            Preset(
                "Cut the linking",
                "Linking pulls a cell's neighbours in. See how far pulses travel without it.",
                {"V_l": "0"},
            ),
            Preset(
                "Synchronous input",
                "All four tracts now have the shorter period. Count the pulses that leave.",
                {"periods": "35, 35, 35, 35 ms"},
            ),
            Preset(
                "Fast input",
                "The run of the paper's packeting: watch inhibition cut the train.",
                {"periods": "22, 22, 21, 21 ms", "columns": "1"},
            ),
            Preset(
                "Bandpass columns",
                "The input lies above the band. See what the columns let through.",
                {"kind": "bandpass", "columns": "4", "periods": "37, 37, 37, 37 ms"},
            ),
        ),
        measures={"spikes": "Spikes", "output_pulses": "Pulses that leave the last column"},
        figure="fig4",
    ),
    chapman2002.PhysiologicalLattice: replace(
        _LATTICE,
        featured=(*_LATTICE.featured, "Q_ns", "Q_s"),
        presets=(
            *_LATTICE.presets,
            Preset(
                "Strong steady input",
                "There is no noise now, so any lasting rhythm is a limit cycle.",
                {"Q_ns": "50", "Q_s": "0.6", "noise": "0"},
            ),
        ),
        figure="fig3",
    ),
    chapman2002.AveragingLattice: replace(
        _LATTICE, featured=(*_LATTICE.featured, "window"), figure="fig1"
    ),
    li2005.Columns: Guide(
        featured=("V_RR", "V_RF", "V_FR", "P_stim", "columns", "iV_RR"),
        spans={"V_RR": (0, 1), "V_RF": (0, 1), "iV_RR": (0, 0.2), "columns": (1, 10)},
        presets=(
            Preset(
                "Strong synapses",
                "The column of Figure 2b. Compare the synchrony k and the frequency.",
                {"V_RR": "0.4", "V_RF": "1"},
            ),
            Preset(
                "No recurrence",
                "The RS cells no longer excite each other. See what is left of k.",
                {"V_RR": "0"},
            ),
            Preset("Two columns", "Pin this run, and then couple them.", {"columns": "2"}),
            Preset(
                "Two coupled columns",
                "Look at the synchrony ik between the columns.",
                {"columns": "2", "iV_RR": "0.2"},
            ),
        ),
        measures={
            "frequency": "Frequency of the field",
            "k": "Synchrony k within a column",
            "rate": "Rate of the RS cells",
            "ik": "Synchrony ik between columns",
        },
        pair=_two_columns,
        figure="fig2",
    ),
    wilson1991.Sheet: Guide(
        featured=(
            "bar",
            "horizontal_strength",
            "horizontal_velocity",
            "w_FB_P",
            "tau_cl",
            "trials",
        ),
        spans={"trials": (1, 50)},
        opening={"trials": "5"},
        presets=(
            Preset(
                "Break the bar",
                "The cells between the sites lose their input. Compare the coherence.",
                {"bar": "broken"},
            ),
            Preset(
                "Cut the horizontal fibres",
                "Pyramidal cells no longer excite each other. Compare the coherence.",
                {"horizontal_strength": "0"},
            ),
            Preset(
                "Block inhibition",
                "The paper ascribes the rhythm to feedback inhibition. Look at the spectrum.",
                {"w_FB_P": "0 nS"},
            ),
            Preset(
                "Slow inhibition",
                "The Cl⁻ channels close more slowly. Compare the frequency.",
                {"tau_cl": "20 ms"},
            ),
        ),
        measures={
            "rate": "Rate at the two sites",
            "frequency": "Frequency",
            "offset": "Lag of the central peak",
            "coherence": "Coherence, 30 to 60 Hz",
            "in_phase": "Its part at zero lag",
        },
        pair=_two_sites,
        figure="fig2",
    ),
    mougeot.Hemispheres: _HEMISPHERES,
    mougeot.Population: replace(_HEMISPHERES, figure="fig5"),
}


def guide_for(model: Model) -> Guide:
    """The guide of the class that `model` derives from, with a user's own parameters first."""
    base = next((cls for cls in type(model).__mro__ if cls in GUIDES), Model)
    guide, inherited = GUIDES.get(base, Guide()), parameters(base)
    own = [name for name in parameters(model) if name not in inherited][:MOST_FEATURED]
    return replace(guide, featured=(*own, *guide.featured))
