"""For each model, the activity of two distant sites at a given conduction delay between them.

A function gives the two signals in 1 ms samples, without the onset. A delay of None gives the
model's uncoupled control.
"""

from dataclasses import replace

import xarray as xr
from brian2 import Quantity, ms, second

from cortisync.analysis import crop
from cortisync.models import chapman2002, mougeot, simulate, wilson1991
from cortisync.models.li2005 import Columns
from cortisync.reproduce.chapman2002 import protocol as chapman
from cortisync.reproduce.harness import seeds
from cortisync.reproduce.li2005 import fig5
from cortisync.reproduce.mougeot.measures import Trains
from cortisync.reproduce.wilson1991 import measures
from cortisync.reproduce.wilson1991 import protocol as wilson

Sites = tuple[xr.DataArray, xr.DataArray]


def lattice_nodes(delay: Quantity | None, seed: int) -> Sites:
    """Chapman's Figure 2: the nodes just above the two driving sites, which are 6 cells apart.

    An undriven node is silent without coupling, so in the control each site has its own lattice.
    """
    lattice = chapman2002.PhysiologicalLattice(duration=5.5 * second)
    first, second_site = lattice.sites
    nodes = (first - 20, second_site - 20)
    lattice = chapman.sampled(lattice, record_cells=nodes)
    if delay is None:
        alone = zip(lattice.sites, seeds(seed, 2), strict=True)
        runs = [simulate(replace(lattice, sites=[site]), own) for site, own in alone]
    else:
        velocity = (second_site - first) * lattice.spacing / delay
        runs = [simulate(replace(lattice, velocity=velocity), seed)] * 2
    fields = [crop(run.Ve, (0.5 * second, lattice.duration)) for run in runs]
    return fields[0].sel(cell=nodes[0], drop=True), fields[1].sel(cell=nodes[1], drop=True)


def column_fields(delay: Quantity | None, seed: int) -> Sites:
    """Li's Figure 5: the field potentials of two of ten columns that are coupled all to all."""
    network = fig5.homogeneous(Columns())
    network = replace(network, coupling_on=0 * ms, coupling_off=None, duration=6 * second)
    network = replace(network, iV_RR=0) if delay is None else replace(network, delay_iRR=delay)
    recording = simulate(replace(network, record=("field",), bin_width=1 * ms), seed)
    field = crop(recording.field, (1 * second, network.duration))
    return field.sel(column=0, drop=True), field.sel(column=1, drop=True)


def sheet_sites(delay: Quantity | None, seed: int) -> Sites:
    """Wilson's Figure 2: multi-unit activity 6 mm apart. The control is the cut of Figure 3A.

    Only the horizontal fibres change their speed, and not those to and from interneurons.
    """
    sheet = wilson1991.Sheet(trials=20)
    if delay is None:
        sheet = wilson.cut(sheet)
    else:
        faster = float(wilson.path_delay(sheet) * ms / delay)
        sheet = replace(
            sheet,
            horizontal_velocity=faster * sheet.horizontal_velocity,
            horizontal_velocity_sd=faster * sheet.horizontal_velocity_sd,
        )
    first, other = measures.pair(measures.late(wilson.run_sites(sheet, seed)))
    return first, other


def hemisphere_cells(delay: Quantity | None, seed: int) -> Sites:
    """Mougeot's Figure 2: the states of the cells 3L and 3R while the stimulus is steady."""
    pair = mougeot.Hemispheres()
    if delay is None:
        pair = replace(pair, callosal_weight=0)
    else:
        pair = replace(pair, callosal_delays=[delay, delay])
    trains = Trains(simulate(pair, seed))
    left, right = (trains.steady(X).squeeze(drop=True) for X in (trains.left, trains.right))
    return left, right
