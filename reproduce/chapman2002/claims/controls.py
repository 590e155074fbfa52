"""What is taken away to see whether a claim needs it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from cortisync.models.chapman2002 import Lattice, PhysiologicalLattice
from cortisync.reproduce.chapman2002.measures import SETTLING
from cortisync.reproduce.harness import Control

NO_INHIBITION = Control("no inhibition", {"g_i": 0})
#: Half the gain leaves the nodes in their working range, where none at all saturates them.
WEAK_INHIBITION = Control("half the inhibitory gain", lambda m: replace(m, g_i=m.g_i / 2))
#: Section 3.2 credits the gamma rhythm to the feedback of the potential on the synapses.
FAST_FEEDBACK = Control("synaptic feedback twice as fast", lambda m: replace(m, c=2 * m.c))
UNCOUPLED = Control("the nodes uncoupled", {"coupling": 0})
SLOW_FIBRES = Control("fibres ten times slower", lambda m: replace(m, velocity=m.velocity / 10))


RESTING_VE, RESTING_VI = 1.216, 1.019  # vu, at Q_ns = 20


def fixed_efficacy(lattice: PhysiologicalLattice) -> PhysiologicalLattice:
    """Inhibition keeps the efficacy that it has at rest, whatever the potential (eq. 14)."""
    return replace(
        lattice,
        V_iR=-1e6,
        beta_ie=lattice.beta_ie * (1 - RESTING_VE / lattice.V_iR),
        beta_ii=lattice.beta_ii * (1 - RESTING_VI / lattice.V_iR),
    )


FIXED_EFFICACY = Control("a fixed efficacy of inhibition", fixed_efficacy)


ONE_SITE = Control("one site driven", lambda m: replace(m, sites=m.sites[:1]))


def static(experiment: Callable[..., xr.Dataset]) -> Control:
    """The control in which an experiment takes `static_field` in place of `simulate`."""
    return Control("a static field", rerun=partial(experiment, simulate=static_field))


def static_field(model: Lattice, seed: int) -> xr.Dataset:
    """A field with no waves, dendrites or delays: each site's white noise times its weights."""
    every = float(model.record_every or model.dt)
    times = every * np.arange(round(float(SETTLING) / every), round(float(model.duration) / every))
    noise = np.random.default_rng(seed).normal(0, model.noise, (len(times), len(model.sites)))
    if model.inputs != "independent":
        signs = [1, -1] if model.inputs == "opposite" else [1]
        noise = noise[:, :1] * np.resize(signs, len(model.sites))

    cells = np.arange(model.size) if model.record_cells is None else np.array(model.record_cells)
    labels = {name: ("cell", values[cells]) for name, values in model.cell_labels().items()}
    coords = {"time": ("time", times, {"units": "s"}), "cell": cells, **labels}
    field = noise @ model.weights()[:, list(model.sites)][cells].T
    return xr.Dataset({"V": (("time", "cell"), field)}, coords, {"duration": float(model.duration)})
