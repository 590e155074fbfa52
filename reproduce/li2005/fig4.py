"""Figure 4: a column under periodic input.

V_RR = 0.3, V_RF = 0.8 and P_stim = 0.025 + 0.01 sin(2πωt). (a) Slow input carries a fast rhythm on
its crests, input near the column's own rhythm entrains it, and fast input leaves it alone. The
orange line shows the input's phase. (b) Spectra against ω, each a mean over 12 realisations.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import Hz
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from cortisync.analysis import (
    band_share,
    crop,
    dominant_frequency,
    smooth,
)
from cortisync.models import simulate
from cortisync.reproduce.harness import (
    Claim,
    Script,
    above,
    below,
    check,
    exactly,
    near,
    plots,
    seeds,
)
from cortisync.reproduce.li2005 import PAPER
from cortisync.reproduce.li2005.drawing import (
    FIELD,
)
from cortisync.reproduce.li2005.protocol import (
    BAND,
    DRIVEN,
    FITTED,
    axis,
    batch,
    rhythmic,
)

REALISATIONS, STEADY_REALISATIONS = 12, 200
EXAMPLES = [4, 20, 60]  # Hz


def experiment(seed: int) -> xr.Dataset:
    for_map, for_steady, for_examples = seeds(seed, 3)
    driven = batch(
        DRIVEN, {"omega": axis("omega", np.arange(0, 101, 2), "Hz")}, REALISATIONS, for_map
    )
    inputs = {"P_stim": axis("P_stim", [0.025, 0.035])}
    steady = batch(replace(DRIVEN, A_stim=0), inputs, STEADY_REALISATIONS, for_steady)
    examples = replace(DRIVEN, columns=len(EXAMPLES), omega=EXAMPLES * Hz, record=("field",))
    return xr.Dataset(
        {
            "spectrum": driven.spectrum,
            "steady_f": steady.f.rename(realisation="steady_realisation"),
            "field": crop(simulate(examples, for_examples).field, (1, 2)),
        }
    )


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(3.7)
    panels = figure.subplot_mosaic(
        [[str(omega), "map"] for omega in EXAMPLES], width_ratios=[1, 1.05]
    )
    for column, omega in enumerate(EXAMPLES):
        axes, time = panels[str(omega)], data.time
        axes.plot(time, data.field.sel(column=column), color=plots.INK, linewidth=0.4)
        axes.plot(time, -2.05 + 0.1 * np.sin(2 * np.pi * omega * time), color=plots.ORANGE, lw=0.6)
        axes.set(xlim=(1, 2), ylim=(-2.25, 0.3), ylabel=FIELD)
        axes.set_title(f"ω = {omega} Hz")
        axes.tick_params(labelbottom=omega == EXAMPLES[-1])
    axes.set_xlabel("Time (s)")

    power = data.spectrum.mean("realisation").sel(frequency=slice(1, None))
    scale = LogNorm(float(power.max()) / 1000, float(power.max()))
    image = panels["map"].pcolormesh(
        power.omega, power.frequency, power.T, norm=scale, rasterized=True
    )
    figure.colorbar(image, ax=panels["map"], label="Power (1/Hz)")
    panels["map"].set(xlabel="Input frequency ω (Hz)", ylabel="Output frequency (Hz)")
    panels["map"].set_title("Spectra of the field potential")
    plots.letter([panels[str(EXAMPLES[0])], panels["map"]])
    return figure


def hump(spectrum: xr.DataArray) -> xr.DataArray:
    """The broad peak from 15 to 45 Hz, once the line at the input's frequency is bridged."""
    apart = abs(spectrum.frequency - spectrum.omega) > 1
    bridged = spectrum.where(apart).interpolate_na("frequency").fillna(0)
    return dominant_frequency(smooth(bridged, 2), (15, 45))


def share(spectrum: xr.DataArray, omega: float, harmonics: int = 1) -> float:
    """The share of the power that lies within 1 Hz of `omega` or of its first few multiples."""
    lines = [n * omega for n in range(1, harmonics + 1) if n * omega <= BAND[1]]
    return sum(float(band_share(spectrum.sel(omega=omega), (f - 1, f + 1), BAND)) for f in lines)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    mean_input, most_input = (
        rhythmic(f) for f in data.steady_f.rename(steady_realisation="realisation")
    )
    yield Claim(
        "L17",
        "The inherent frequency is 20 Hz, and 30 Hz at the largest input.",
        [
            check(
                "At P_stim = 0.025",
                mean_input,
                near(20),
                summary=np.median,
                band=(17, 19),
                unit="Hz",
            ),
            check(
                "At P_stim = 0.035",
                most_input,
                near(30),
                summary=np.median,
                band=(30, 34),
                unit="Hz",
            ),
        ],
        calibrated=True,
        note=f"{FITTED} The first value is close: the median is 18 Hz, the very limit of the "
        "criterion, so the mean could fall on either side of it.",
    )

    spectrum = data.spectrum.mean("realisation")
    follows = dominant_frequency(spectrum, BAND) == spectrum.omega
    slow, locked = {"omega": slice(2, 8)}, {"omega": slice(12, 28)}
    yield Claim(
        "L18",
        "Below ω = 10 Hz the spectrum has a peak at ω and a hump around 30 Hz.",
        [
            check(
                "Share of ω with the highest peak at ω",
                follows.sel(slow).mean(),
                exactly("1.00"),
                band=1,
            ),
            check("Hump", hump(spectrum).sel(slow), near(30), band=(25, 33.5), unit="Hz"),
        ],
    )

    omegas = spectrum.omega.sel(locked).values
    second_harmonic = spectrum.sel(locked).sel(frequency=2 * spectrum.omega.sel(locked))
    beside = spectrum.sel(locked).sel(frequency=2 * spectrum.omega.sel(locked) - 4)
    yield Claim(
        "L19",
        "From 10 to 30 Hz the column locks to the input, with minor peaks at its multiples.",
        [
            check(
                "Share of ω with the highest peak at ω",
                follows.sel(locked).mean(),
                exactly("1.00"),
                band=1,
            ),
            check(
                "Share of the power at ω and its multiples",
                [share(spectrum, each, 5) for each in omegas],
                above(0.5),
                band=(0.81, 0.87),
                published="only one rhythm",
            ),
            check("Share of the power at ω = 20 Hz alone", share(spectrum, 20), band=(0.54, 0.68)),
            check(
                "Power at 2ω over that 4 Hz lower",
                second_harmonic / beside,
                above(2),
                band=(20, 150),
                published="minor peaks",
                summary=np.median,
            ),
        ],
    )

    yield Claim(
        "L20",
        "Above 30 Hz a hump appears near 25 Hz and moves to 20 Hz, while the peak at ω fades.",
        [
            check(
                "Hump at ω = 34 to 38 Hz",
                hump(spectrum).sel(omega=slice(34, 38)),
                near(25),
                band=(22.5, 26.5),
                unit="Hz",
            ),
            check(
                "Hump at ω = 80 to 100 Hz",
                hump(spectrum).sel(omega=slice(80, 100)),
                near(20),
                band=(18, 20.2),
                unit="Hz",
            ),
            check("Share of the power at ω = 40 Hz", share(spectrum, 40), band=(0.14, 0.28)),
            check(
                "That at 98 Hz over that at 40 Hz",
                share(spectrum, 98) / share(spectrum, 40),
                below(0.5),
                band=(0.05, 0.19),
                published="dimmer",
            ),
        ],
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
