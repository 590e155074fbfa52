"""Calibration of M, the one value that the paper does not give.

M_ee is searched over every possible fraction, and M_ei keeps its assumed ratio to it. The targets
ask only that the states of Figures 9 and 10 exist: a focus at Q_ns = 20, and cycles at 30 and 50,
with Q_s = 0.8; and a cycle at Q_ns = 40 with Q_s = 0.6. The runs have no noise, so one seed does.
"""

from dataclasses import replace

import xarray as xr
from matplotlib.figure import Figure

from cortisync.models import fit
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER, fig9, fig10
from cortisync.reproduce.chapman2002.cycles import left_site, swing
from cortisync.reproduce.harness import Script, fit_plot, over

RANGES = {"M_ee": (0, 1)}
BUDGET = 80


def swings(lattice: PhysiologicalLattice, seed: int) -> dict[str, float]:
    def in_figure_9(Q_ns: float) -> float:
        return float(swing(left_site(fig9.at_level(lattice, Q_ns), seed)))

    return {
        # The highest level comes first because it is the first to diverge, which ends the point.
        "smallest_cycle": min(in_figure_9(fig9.CYCLES[-1]), in_figure_9(fig9.CYCLES[0])),
        "largest_focus": in_figure_9(fig9.FOCI[-1]),
        "swing_in_figure_10": float(swing(left_site(fig10.quiet(lattice), seed))),
    }


def experiment(
    lattice: PhysiologicalLattice, seed: int, *, jobs: int | None, scheduler: str | None
) -> xr.Dataset:
    """The search, and as fits the model's own M, then the least and the most that were found."""

    def with_M(M_ee: float) -> PhysiologicalLattice:
        return replace(lattice, M_ee=M_ee, M_ei=M_ee * (lattice.M_ei / lattice.M_ee))

    table = fit(
        lattice,
        RANGES,
        loss=lambda point, seed: swings(with_M(point.M_ee), seed),
        targets={target.name: target.wanted for target in PAPER.targets},
        fresh_seeds=[1],
        budget=BUDGET,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
    ).table
    met = sorted(table.M_ee.values[table.met.values])
    models = [lattice, *map(with_M, met[:1] + met[-1:])]

    def row(n: int) -> xr.Dataset:
        return xr.Dataset({"M_ee": models[n].M_ee, "M_ei": models[n].M_ei} | swings(models[n], 0))

    searched = table.rename({name: f"tried_{name}" for name in [*RANGES, *swings(lattice, 0)]})
    return searched.merge(over("fit", range(len(models)), row))


def draw(data: xr.Dataset) -> Figure:
    tried = {name: name.removeprefix("tried_") for name in map(str, data.variables)}
    return fit_plot.draw(data.drop_dims("fit").rename({a: b for a, b in tried.items() if a != b}))


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
