"""Supplement: the lag limits the synchronous field, and the correlation alone forms stripes.

Both models get independent noise at two sites (rings). Each node's largest correlation with the
node at the cross hardly changes down a column (a, d). The paper's synchronous field also needs a
lag under 0.5 ms, and that holds only around the sites (b, e), where the first mode is large (c, f).
The maps are means of three runs.
"""

import xarray as xr
from brian2 import ms
from matplotlib.figure import Figure

from cortisync import analysis
from cortisync.models import simulate
from cortisync.models.chapman2002 import AveragingLattice, Lattice, PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER, protocol
from cortisync.reproduce.chapman2002.drawing import lattice_map
from cortisync.reproduce.chapman2002.measures import as_map, is_synchronous, modes_of, settled_field
from cortisync.reproduce.harness import Script, over, plots, seeds

RUNS = 3
MAX_LAG = 10 * ms


def maps(lattice: Lattice, seed: int, simulate: protocol.Simulator = simulate) -> xr.Dataset:
    def run(seed: int) -> xr.Dataset:
        field = settled_field(simulate(protocol.sampled(lattice, every=0.1 * ms), seed))
        undriven = field.isel(cell=field.population == "undriven")
        peak = analysis.correlation_map(undriven, protocol.reference_node(lattice), MAX_LAG)
        found = peak.rename(height="correlation", position="lag")
        modes = modes_of(field.thin(time=10))[["vector", "share"]]
        return modes.assign(correlation=found.correlation, in_field=is_synchronous(found))

    runs = over("seed", seeds(seed, RUNS), run)
    modes = analysis.ensemble_modes(runs)
    means = {name: as_map(runs[name].mean("seed")) for name in ("correlation", "in_field")}
    return xr.Dataset(means).assign(vector=as_map(modes.vector), share=modes.share)


def experiment(
    physiological: PhysiologicalLattice,
    averaging: AveragingLattice,
    seed: int,
    simulate: protocol.Simulator = simulate,
) -> xr.Dataset:
    models = {"averaging": averaging, "physiological": physiological}
    return over("model", models, lambda name: maps(models[name], seed, simulate)).assign(
        site_distance=protocol.site_distance(physiological),
        reference=protocol.reference_node(physiological),
    )


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(5.2)
    panels = figure.subplots(2, 3, sharex=True, sharey=True)
    first = data.sel(mode=1)
    columns = {
        "Largest correlation": (first.correlation, 0.5, 1),
        "Share of runs in the field": (first.in_field, 0, 1),
        "Size of the loading on mode 1": (abs(first.vector), 0, float(abs(first.vector).max())),
    }
    for column, (label, (values, low, high)) in zip(panels.T, columns.items(), strict=True):
        for axes, model in zip(column, data.model.values, strict=True):
            image = lattice_map(axes, data, values.sel(model=model), vmin=low, vmax=high)
            axes.set_title(f"{model.capitalize()} model")
        figure.colorbar(image, ax=column, label=label, location="bottom", shrink=0.9, pad=0.03)
    plots.letter(panels.flat)
    return figure


SCRIPT = Script(
    PAPER, __file__, __doc__, experiment, draw, models=(PhysiologicalLattice, AveragingLattice)
)

if __name__ == "__main__":
    SCRIPT.run()
