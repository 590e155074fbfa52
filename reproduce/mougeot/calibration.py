"""Calibration: the callosal weight and the timing of the stimulus.

The paper prints only the weight's sign, and neither the period T of the stimulus nor its on-time D.
They are searched so that the pair is synchronous at β = 0.05, and has a peak below 2/3 at β = 0.
The fits, measured again on another seed, are the model's own values and five points that span the
weights of those that met both targets.
"""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from brian2 import Quantity, ms, second
from matplotlib.figure import Figure

from cortisync.models import fit, parameter
from cortisync.models.engine.units import units_of
from cortisync.models.mougeot import Hemispheres
from cortisync.reproduce.harness import Script, fit_plot, over, seeds
from cortisync.reproduce.mougeot import PAPER, measures
from cortisync.reproduce.mougeot.protocol import run_pairs
from cortisync.reproduce.mougeot.targets import TARGETS

RANGES = {
    "callosal_weight": (-5, -0.1),
    "any_period": (100 * ms, 2 * second),
    "on_share": (0.1, 0.95),
}
BUDGET, FITS = 120, 5
PRESENTATIONS = 20  # In the search. The fits are judged on all 50.


@dataclass(frozen=True)
class Free(Hemispheres):
    """The free values. The pair itself takes only times that are whole numbers of steps."""

    any_period: Quantity = parameter(500 * ms, "Period T of the stimulus")
    on_share: float = parameter(0.8, "On-time D over T")

    def of(self, pair: Hemispheres) -> Hemispheres:
        period, on_time = np.rint([self.any_period / ms, self.on_share * self.any_period / ms]) * ms
        return replace(pair, callosal_weight=self.callosal_weight, period=period, on_time=on_time)


def aims(pair: Hemispheres, seed: int) -> dict[str, float]:
    """The measures that `TARGETS` names. A stimulus too brief to be steady gives NaN."""
    trains, memoryless = run_pairs(pair, seed), run_pairs(pair, seed, beta=0)
    share = (
        measures.is_synchronous(measures.synchrony(trains)).mean() if trains.is_steady else np.nan
    )
    return {
        "synchronous_share": float(share),
        "memoryless_peak": float(measures.correlation(memoryless).peak.mean()),
    }


def experiment(
    pair: Hemispheres, seed: int, *, jobs: int | None, scheduler: str | None
) -> xr.Dataset:
    searched, unseen = seeds(seed, 2)
    short = replace(pair, presentations=PRESENTATIONS)
    table = fit(
        Free(),
        RANGES,
        targets={target.name: target.wanted for target in TARGETS},
        loss=lambda free, seed: aims(free.of(short), seed),
        seeds=[searched],
        budget=BUDGET,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
    ).table
    met = table.isel(point=table.met.values).sortby("callosal_weight")
    chosen = np.unique(
        np.linspace(0, met.sizes["point"] - 1, min(FITS, met.sizes["point"])).round()
    )
    fits = [pair] + [
        Free(
            callosal_weight=point.callosal_weight.item(),
            any_period=point.any_period.item() * second,
            on_share=point.on_share.item(),
        ).of(pair)
        for point in (met.isel(point=int(n)) for n in chosen)
    ]

    def again(number: int) -> xr.Dataset:
        values = {n: getattr(fits[number], n) for n in ("callosal_weight", "period", "on_time")}
        found = values | aims(fits[number], unseen)
        return xr.Dataset(
            {f"fit_{n}": ((), float(x), {"units": units_of(x)}) for n, x in found.items()}
        )

    return table.assign(over("fit", range(len(fits)), again))


def draw(data: xr.Dataset) -> Figure:
    return fit_plot.draw(data.assign_attrs(model="Mougeot's pair"))


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
