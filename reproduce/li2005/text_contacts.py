"""Supplement: the synchrony between columns, against the number of their contacts.

Two cells of a column project to six of another, and the paper does not say how many of the six each
one contacts. Three reach every target once, and are the default. Points are the mean and SD of five
networks during coupling, and dashed lines are the paper's values. (a) The identical columns of
Figure 5. (b) The mixed columns of Figure 6, where only the odd ones should synchronise.
"""

from dataclasses import replace

import xarray as xr
from brian2 import second
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Script, over, plots, seeds
from cortisync.reproduce.li2005 import PAPER, fig5, fig6
from cortisync.reproduce.li2005.measures import COUPLED, COUPLING, ik, level
from cortisync.reproduce.li2005.protocol import with_random_start

NETWORKS, CONTACTS = 5, [3, 4, 5, 6]
#: For each kind of pair: its panel, the paper's synchrony, and a colour.
PAIRS = {
    "all columns": (0, 0.7, plots.INK),
    "odd with odd": (1, 0.8, plots.BLUE),
    "even with even": (1, 0, plots.GREEN),
    "odd with even": (1, 0, plots.PINK),
}


def synchrony(model: Columns, seed: int) -> xr.DataArray:
    """The synchrony of each of the `PAIRS` during coupling, in one network of either kind."""
    alike, mixed = (
        simulate(with_random_start(replace(each, duration=COUPLING[1] * second)), seed).field
        for each in (fig5.homogeneous(model), fig6.heterogeneous(model))
    )
    odd, even = mixed.isel(column=fig6.ODD), mixed.isel(column=fig6.EVEN)
    courses = xr.concat([ik(alike), ik(odd), ik(even), ik(odd, even)], "pair")
    return level(courses, COUPLED).assign_coords(pair=list(PAIRS))


def experiment(model: Columns, seed: int) -> xr.Dataset:
    def networks(contacts: int) -> xr.DataArray:
        wired = replace(model, iRR_contacts=contacts)
        return xr.concat([synchrony(wired, each) for each in seeds(seed, NETWORKS)], "realisation")

    return xr.Dataset({"ik": over("contacts", CONTACTS, networks)})


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(2.9)
    panels = figure.subplots(1, 2, sharey=True)
    for name, (panel, published, color) in PAIRS.items():
        own = data.ik.sel(pair=name)
        mean, sd = own.mean("realisation"), own.std("realisation")
        panels[panel].errorbar(data.contacts, mean, sd, color=color, marker="o", label=name)
        plots.guide(panels[panel], y=published, color=color, linestyle="--")
    for axes, title in zip(panels, ("Identical columns", "Mixed columns"), strict=True):
        axes.set(xlabel="Contacts of each projecting cell", xticks=CONTACTS, ylim=(-0.1, 1))
        axes.set_title(title)
    panels[0].set_ylabel("Synchrony ik")
    figure.legend(loc="outside lower center", ncols=len(PAIRS))
    plots.letter(panels)
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
