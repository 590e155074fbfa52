"""Figure 4: activation moves the spectrum towards gamma.

Chapman, Wright & Bourke (2002), Journal of Mathematical Biology 45, 57–78, section 4.2.2.

Power spectra of the first two principal components at four levels of the nonspecific input Q_ns.
Each is the mean of 10 runs, by Welch's method with Hann segments of 0.5 s.
"""

from functools import partial
from itertools import product

import xarray as xr
from brian2 import ms, second
from matplotlib.figure import Figure

from cortisync import analysis
from cortisync.models import simulate
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.measures import modes_of, settled_field
from cortisync.reproduce.chapman2002.protocol import sampled
from cortisync.reproduce.harness import Script, over, plots, seeds

ACTIVATIONS = [0, 20, 40, 50]  # Q_ns. Each has a row.
RUNS = 10
SETTLING = 1 * second  # Twice as long as elsewhere, since Q_ns = 50 settles slowly.
SEGMENT = 0.5 * second


def experiment(lattice: PhysiologicalLattice, seed: int, count: int = RUNS) -> xr.Dataset:
    def spectra(Q_ns: float, seed: int) -> xr.Dataset:
        model = sampled(lattice, every=1 * ms, Q_ns=Q_ns, duration=lattice.duration + 0.5 * second)
        components = modes_of(settled_field(simulate(model, seed), SETTLING)).component
        power = analysis.power_spectrum(components, segment=SEGMENT)
        return xr.Dataset({"power": power, "centroid": analysis.spectral_centroid(power)})

    data = over(
        "Q_ns", ACTIVATIONS, lambda Q: over("seed", seeds(seed, count), partial(spectra, Q))
    )
    return data.assign(power=data.power.mean("seed", keep_attrs=True)).sel(frequency=slice(100))


def draw(data: xr.Dataset) -> Figure:
    conditions = list(product(data.Q_ns.values, data.mode.values))
    figure, panels = plots.grid(len(conditions), columns=2, row_height=1.28, sharex=True)
    for axes, (Q_ns, mode) in zip(panels, conditions, strict=True):
        power = data.power.sel(Q_ns=Q_ns, mode=mode)
        axes.plot(data.frequency, 1e12 * power, color=plots.BLUE if mode == 1 else plots.RED)
        axes.set(xlim=(0, 100), ylim=(0, None), title=f"Mode {mode}, $Q_{{ns}}$ = {Q_ns:g}")
    for axes in panels[-2:]:
        axes.set_xlabel("Frequency (Hz)")
    figure.supylabel("Power density ($10^{-12}$ vu²/Hz)")
    plots.letter(panels)
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
