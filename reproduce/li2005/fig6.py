"""Figure 6: in a mixed network, the alpha columns synchronise among themselves.

As in Figure 5, but the even columns have V_RR = V_RF = 0.5 and a faster rhythm. (a) Spikes. (b, c)
The mean field potentials of the odd and the even columns. (d) Synchrony among the odd columns,
among the even ones, and between the two kinds.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from cortisync.reproduce.harness import (
    Claim,
    Script,
    above,
    below,
    check,
    near,
    plots,
)
from cortisync.reproduce.li2005 import PAPER
from cortisync.reproduce.li2005.drawing import (
    finish_network,
    mean_field,
    network_raster,
    synchrony,
)
from cortisync.reproduce.li2005.protocol import (
    AFTER,
    BEFORE,
    COLUMN,
    COUPLED,
    EVEN,
    FITTED,
    HETEROGENEOUS,
    HOMOGENEOUS,
    NO_SYNCHRONY,
    ODD,
    batch,
    growth,
    ik,
    level,
    networks,
    rhythmic,
)

NETWORKS, HOMOGENEOUS_NETWORKS, LONE_COLUMNS = 32, 12, 100


def experiment(seed: int) -> xr.Dataset:
    [shown] = networks(HETEROGENEOUS, 1, seed)
    measures = [measure(each.field) for each in networks(HETEROGENEOUS, NETWORKS, seed)]
    alike = [growth(each.field) for each in networks(HOMOGENEOUS, HOMOGENEOUS_NETWORKS, seed)]
    kinds = {
        name: xr.DataArray(getattr(HETEROGENEOUS, name)[:2], dims="kind")
        for name in ("V_RR", "V_RF")
    }
    lone = batch(COLUMN, kinds, LONE_COLUMNS, seed)
    return xr.concat(measures, "realisation").assign(
        spike_time=shown.spike_time,
        spike_cell=shown.spike_cell,
        odd_field=shown.field.isel(column=ODD).mean("column"),
        even_field=shown.field.isel(column=EVEN).mean("column"),
        homogeneous_growth=xr.concat(alike, "homogeneous_realisation"),
        lone_f=lone.f.rename(realisation="lone_realisation"),
    )


def measure(field: xr.DataArray) -> xr.Dataset:
    odd, even = field.isel(column=ODD), field.isel(column=EVEN)
    return xr.Dataset(
        {
            "ik_oo": ik(odd),
            "ik_ee": ik(even),
            "ik_oe": ik(odd, even),
            "odd_growth": growth(odd),
            "even_growth": growth(even),
        }
    )


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(6.8)
    spikes, odd, even, instant = figure.subplots(4, sharex=True, height_ratios=[2.8, 1, 1, 1.4])
    network_raster(spikes, data)
    mean_field(odd, data.odd_field, "Mean of the odd columns", plots.BLUE)
    mean_field(even, data.even_field, "Mean of the even columns", plots.GREEN)
    even.sharey(odd)
    odd.autoscale(axis="y")
    for pair, color in {"oo": plots.BLUE, "ee": plots.GREEN, "oe": plots.PINK}.items():
        synchrony(instant, data[f"ik_{pair}"], rf"$ik_\mathrm{{{pair}}}$", color)
    instant.legend(loc="upper right", ncols=3)
    finish_network([spikes, odd, even, instant])
    figure.align_ylabels()
    return figure


def claims(data: xr.Dataset) -> Iterator[Claim]:
    odd, even = (rhythmic(f) for f in data.lone_f.rename(lone_realisation="realisation"))
    yield Claim(
        "L23",
        "On their own the odd columns run at 8 Hz and the even ones at 18 Hz.",
        [
            check("Odd columns", odd, near(8), band=(9, 11), unit="Hz", summary=np.median),
            check("Even columns", even, near(18), band=(13, 15.5), unit="Hz", summary=np.median),
        ],
        calibrated=True,
        note=f"{FITTED} The two rhythms are in the right order, but closer together.",
    )

    oo, ee, oe = (level(data[f"ik_{pair}"], COUPLED) for pair in ("oo", "ee", "oe"))
    yield Claim(
        "L24",
        "Coupling synchronises the odd columns alone: ik_oo nears 0.8, while ik_ee and ik_oe "
        "hardly change.",
        [
            check("ik_oo when coupled", oo, near(0.8), band=(0.55, 0.81)),
            check("ik_oo afterwards", level(data.ik_oo, AFTER), NO_SYNCHRONY, band=(-0.1, 0.12)),
            check(
                "Change of ik_ee", ee - level(data.ik_ee, BEFORE), NO_SYNCHRONY, band=(0.05, 0.27)
            ),
            check(
                "Change of ik_oe", oe - level(data.ik_oe, BEFORE), NO_SYNCHRONY, band=(0.13, 0.35)
            ),
            check(
                "ik_oo over the larger of ik_ee and ik_oe",
                oo.mean() / max(ee.mean(), oe.mean()),
                above(2),
                band=(1.8, 4.4),
                published="specifically among the odd columns",
            ),
        ],
        calibrated=True,
        note=f"{FITTED} So was the number of synapses between columns.",
    )

    yield Claim(
        "L25",
        "Coupling enlarges the mean field of Figure 5 and of the odd columns, but not of the even "
        "ones.",
        [
            check(
                "SD coupled over uncoupled, Figure 5",
                data.homogeneous_growth,
                above(2),
                band=(2.8, 5.4),
                published="an obvious fluctuation",
            ),
            check(
                "The same, odd columns",
                data.odd_growth,
                above(2),
                band=(2.5, 4.1),
                published="oscillates greatly",
            ),
            check(
                "The same, even columns",
                data.even_growth,
                below(1.5),
                band=(1.18, 1.62),
                published="no obvious change",
            ),
        ],
        note="The even columns' field does grow, by about 40 %, which is close to the limit.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
