"""Claims made only in prose: the size and connectivity of the population.

Section 8 says that larger networks behave alike, and that synchrony is commonest with sparse
callosal and dense lateral connections. The total weight of each kind stays the same throughout.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import xarray as xr

from cortisync.models.mougeot import Population
from cortisync.reproduce.harness import (
    Claim,
    Control,
    Script,
    above,
    check,
    exactly,
    over,
    stand_in,
)
from cortisync.reproduce.mougeot import PAPER, measures
from cortisync.reproduce.mougeot.claims.controls import CUT, NO_MEMORY, SHIFTED
from cortisync.reproduce.mougeot.protocol import populations

NETWORKS = 4
SPARSE, DENSE = [1, 2], [5, 10]  # Callosal inputs, of 10 possible.
LATERAL = 7  # Of 9 possible, which is nearest to the paper's probability of 0.8.


def experiment(population: Population, seed: int) -> xr.Dataset:
    def by_callosal_inputs(lateral: int) -> xr.Dataset:
        def run(inputs: int) -> xr.Dataset:
            return populations(
                population, seed, NETWORKS, callosal_inputs=inputs, lateral_inputs=lateral
            )

        return over("callosal", SPARSE + DENSE, run)

    grid = over("lateral", (0, LATERAL), by_callosal_inputs)
    shares = {
        "at_zero": measures.share(grid.d0 == 0),
        "synchronous": measures.share(measures.is_synchronous(grid)),
    }
    return xr.Dataset(shares).assign(threefold(population, seed))


def threefold(population: Any, seed: int, shifted: bool = False) -> xr.Dataset:
    """The synchrony of networks with three times the cells and callosal inputs."""
    sizes = ("layer2_cells", "layer3_cells", "callosal_inputs")
    large = populations(
        population, seed, NETWORKS, shifted, **{n: 3 * getattr(population, n) for n in sizes}
    )
    return xr.Dataset(
        {
            "large_mode": xr.DataArray(measures.mode(large.d0), attrs={"units": "s"}),
            "large_tending": measures.share(measures.tends_to_synchrony(large)),
            "large_synchronous": measures.share(measures.is_synchronous(large)),
        }
    )


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "M14",
        "Larger networks give similar results.",
        [
            check(
                "Commonest lag of the peak with 90 cells",
                measures.in_ms(data.large_mode),
                exactly(0),
                unit="ms",
            ),
            check(
                "Share of pairs that peak within 1 ms of zero, with peak and ρ above 2/3",
                data.large_tending,
                above(0.5),
                published="a majority tends to be synchronous",
            ),
            check(
                "Share of pairs that peak at exactly zero, with peak and ρ above 2/3",
                data.large_synchronous,
            ),
        ],
        controls=[
            CUT.only(threefold),
            NO_MEMORY.only(threefold),
            Control(SHIFTED.name, rerun=partial(threefold, shifted=True)),
        ],
        cause="open values",
        note="Like M12, this needs a long mean callosal delay, and 12 ms was chosen after 9 ms "
        "had failed.",
    )

    linked, unlinked = (data.sel(lateral=inputs) for inputs in (LATERAL, 0))
    best = {
        name: linked.synchronous.sel(callosal=inputs).mean("network").max()
        for name, inputs in {"sparse": SPARSE, "dense": DENSE}.items()
    }
    yield Claim(
        "M15",
        "Synchrony is commonest with dense lateral and sparse callosal connections.",
        [
            check(
                "Synchronous share with lateral connections: best sparse minus best dense callosum",
                best["sparse"] - best["dense"],
                above(0),
                published="maximal for a low probability",
            ),
            *(
                check(
                    f"Share of peaks at lag zero with {inputs} callosal and no lateral inputs",
                    unlinked.at_zero.sel(callosal=inputs),
                )
                for inputs in SPARSE + DENSE
            ),
            check(
                "Gain in the share of peaks at lag zero from lateral connections",
                (linked.at_zero - unlinked.at_zero).mean("callosal"),
            ),
        ],
        controls=[Control("no lateral connections", data=stand_in(lateral=0))],
        cause="does not follow",
        note="The paper gives no sign, weight or delay for lateral connections; here they total "
        "+0.3, with a delay of 2 ms. A sparse callosum does no better in `cortisync "
        "reproduce mougeot/text_population --vary lateral_weight=-1,1`.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims, models=(Population,))
