"""A small run of each built-in class, with something random in it where the model allows."""

from brian2 import ms

from cortisync.models import chapman2002, li2005, mougeot, wells2006, wilson1991

SMALL_LATTICE = {"shape": (6, 8), "sites": (10, 13), "duration": 30 * ms}

MINIATURES = [
    wells2006.Chain(kind="bandpass", columns=2, record=("spikes", "u"), duration=300 * ms),
    chapman2002.PhysiologicalLattice(**SMALL_LATTICE),
    chapman2002.AveragingLattice(**SMALL_LATTICE, window=10),
    li2005.Columns(columns=2, V_RR=0.4, iV_RR=0.05, duration=500 * ms),
    wilson1991.Sheet(trials=2, trial_duration=200 * ms),
    mougeot.Hemispheres(presentations=4, noise=0.1),
]
