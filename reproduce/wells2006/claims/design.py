"""The design equations of section 2, applied to the neurons of a chain."""

from collections.abc import Callable
from typing import Any

import numpy as np
from brian2 import ms

from cortisync.models import ParameterError
from cortisync.models.wells2006 import Chain, Neuron, theory

OWN_KERNEL = 4 * 0.95  # The sum of the weights onto an inhibitory neuron from its own kernel.
AFTER_A_SPIKE = np.arange(1, 100) * ms


def or_nan(equation: Callable[..., Any], *arguments: Any) -> float:
    """A design equation of the paper, or NaN where it does not apply."""
    try:
        return float(equation(*arguments))
    except ParameterError:
        return np.nan


def f_c(neuron: Neuron, w: float = 1.0) -> float:
    """Equation 7, for volleys whose weights add up to `w`."""
    return or_nan(theory.stopband_edge, w * neuron.V_fe, neuron.theta_0, neuron.tau_fe)


def f_p(neuron: Neuron, w: float = 1.0, M: int = 1) -> float:
    """Equation 8."""
    return or_nan(theory.passband_edge, w * neuron.V_fe, neuron.theta_0, neuron.tau_fe, M)


def blanking(neuron: Neuron, period: float) -> float:
    """Equation 9, for one input tract and the kernel's own inhibitory neuron."""
    return 1000 * or_nan(theory.blanking_interval, neuron, neuron.V_fe, neuron.V_fi, period * ms)


def highest_burst_ratio(chain: Chain) -> float:
    """The peak of equation 12 over all neurons, each for its strongest volley and full linking."""
    circuit = chain.circuit()
    volleys: dict[tuple[int, int], float] = {}
    for source, target, w in circuit.synapses["feeding"]:
        volleys[source // 5, target] = volleys.get((source // 5, target), 0) + w
    neurons = [(circuit.neurons[target], w) for (_, target), w in volleys.items()]
    return max(
        theory.refiring_ratio(n, AFTER_A_SPIKE, max(n.V_fe * w, n.theta_0), mu_l=2.5 * n.V_l).max()
        for n, w in neurons
    )


def feedback_ratio(neuron: Neuron, x_0: float, w: float) -> float:
    """The peak of equation 13, for feedback through four synapses of weight `w`."""
    return theory.refiring_ratio(neuron, AFTER_A_SPIKE, x_0, mu_net=4 * w * neuron.V_fe).max()
