"""Claims made only in prose: the size and connectivity of the population.

Section 8 says that larger networks behave alike, and that synchrony is commonest with sparse
callosal and dense lateral connections. The total weight of each kind stays the same throughout.
"""

from collections.abc import Iterator

import xarray as xr

from cortisync.reproduce.harness import Claim, Script, above, check, exactly, over
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.measures import is_synchronous
from cortisync.reproduce.mougeot.protocol import in_ms, mode, populations, share, tends_to_synchrony

NETWORKS = 4
SPARSE, DENSE = [1, 2], [5, 10]  # Callosal inputs, of 10 possible.
LATERAL = 7  # Of 9 possible, which is nearest to the paper's probability of 0.8.


def experiment(seed: int) -> xr.Dataset:
    def by_callosal_inputs(lateral: int) -> xr.Dataset:
        def run(inputs: int) -> xr.Dataset:
            return populations(seed, NETWORKS, callosal_inputs=inputs, lateral_inputs=lateral)

        return over("callosal", SPARSE + DENSE, run)

    grid = over("lateral", (0, LATERAL), by_callosal_inputs)
    large = populations(seed, NETWORKS, layer2_cells=15, layer3_cells=30, callosal_inputs=15)
    return xr.Dataset(
        {
            "at_zero": share(grid.d0 == 0),
            "synchronous": share(is_synchronous(grid)),
            "large_mode": ((), mode(large.d0), {"units": "s"}),
            "large_tending": share(tends_to_synchrony(large)),
            "large_synchronous": share(is_synchronous(large)),
        }
    )


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "M14",
        "Larger networks give similar results.",
        [
            check(
                "Mode of d0 with 90 cells", in_ms(data.large_mode), exactly(0), band=0, unit="ms"
            ),
            check(
                "Share within 1 ms, with peak and ρ above 2/3",
                data.large_tending,
                above(0.5),
                band=(0.95, 1),
                published="a majority tends to be synchronous",
            ),
            check("The same at exactly zero", data.large_synchronous, band=(0.58, 1)),
        ],
    )

    linked, unlinked = (data.sel(lateral=inputs) for inputs in (LATERAL, 0))
    best = {
        name: linked.synchronous.sel(callosal=inputs).mean("network").max()
        for name, inputs in {"sparse": SPARSE, "dense": DENSE}.items()
    }
    bands = {1: (0, 0.48), 2: (0.1, 0.62), 5: (0.25, 0.8), 10: (0.42, 1)}
    yield Claim(
        "M15",
        "Synchrony is commonest with dense lateral and sparse callosal connections.",
        [
            check(
                "With lateral connections: synchronous share, best sparse less best dense callosum",
                best["sparse"] - best["dense"],
                above(0),
                band=(-0.85, -0.02),
                published="maximal for a low probability",
            ),
            *(
                check(
                    f"Without them: share at d0 = 0 with {inputs} of 10 callosal inputs",
                    unlinked.at_zero.sel(callosal=inputs),
                    band=band,
                )
                for inputs, band in bands.items()
            ),
            check(
                "Gain of that share from lateral connections",
                (linked.at_zero - unlinked.at_zero).mean("callosal"),
                band=(-0.1, 0.1),
            ),
        ],
        note="Synchrony grows with the number of callosal inputs, and lateral connections change "
        "it by less than networks differ. The paper gives neither their sign, weight nor delay; "
        "here they total +0.3, with a mean delay of 2 ms.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)

if __name__ == "__main__":
    SCRIPT.run()
