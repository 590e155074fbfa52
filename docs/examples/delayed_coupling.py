"""Delayed continuous coupling in a plain Brian2 network of your own.

A ring of phase oscillators, each pulled towards the delayed phases of all the others. Fast fibres
bring the ring into step. Slow ones make distant oscillators repel each other.
"""

import numpy as np
from brian2 import Hz, Network, NeuronGroup, metre, mm, ms, second

from cortisync.models import DelayedCoupling

CELLS = 32

# sin(other - own) = sin(other) cos(own) - cos(other) sin(own), so two sums carry the interaction.
EQUATIONS = """
dtheta/dt = 2*pi*40*Hz + K*(sines*cos(theta) - cosines*sin(theta)) : 1
sines : 1
cosines : 1
"""


def synchrony(velocity):
    """The order parameter after 300 ms: 1 if all phases agree, and 0 if they are spread evenly."""
    ring = NeuronGroup(CELLS, EQUATIONS, method="euler", namespace={"K": 100 * Hz})
    ring.theta = np.random.default_rng(0).uniform(0, np.pi, CELLS)

    apart = np.abs(np.subtract.outer(range(CELLS), range(CELLS)))
    distance = np.minimum(apart, CELLS - apart) * mm
    fibres = {"weights": (apart > 0) / (CELLS - 1), "delays": distance / velocity}
    sines = DelayedCoupling(ring, ring, send="sin(theta)", receive="sines", **fibres)
    cosines = DelayedCoupling(ring, ring, send="cos(theta)", receive="cosines", **fibres)

    Network(ring, sines, cosines).run(300 * ms)
    return abs(np.exp(1j * ring.theta[:]).mean())


if __name__ == "__main__":
    for speed in (10, 1):
        print(f"{speed} m/s: synchrony {synchrony(speed * metre / second):.2f}")
