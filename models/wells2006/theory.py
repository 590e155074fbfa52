"""The design theory of section 2, in the paper's symbols.

`mu` is the excitation factor of one input volley (eq. 3), and `T` the period of the volleys.
Times and frequencies are Brian2 quantities, and `T` and `t` may be arrays.
"""

from typing import Any

import numpy as np
import scipy
from brian2 import Quantity, check_units, hertz, ms, second

from ..engine.errors import ParameterError
from .diagram import STEP, Neuron


@check_units(T=second, tau_fe=second)
def feeding_peak(mu: float, T: Quantity, tau_fe: Quantity, pulses: float = np.inf) -> Any:
    """The feeding field just after a number of pulses (eq. 4), or in the limit (eq. 6)."""
    decay = np.exp(-T / tau_fe)
    return mu * (1 - decay**pulses) / (1 - decay)


@check_units(tau_fe=second)
def stopband_edge(mu: float, theta_0: float, tau_fe: Quantity) -> Quantity:
    """The frequency f_c below which no train, however long, fires the neuron (eq. 7)."""
    _require_highpass(mu, theta_0)
    return -1 / (tau_fe * np.log(1 - mu / theta_0))


@check_units(tau_fe=second)
def passband_edge(mu: float, theta_0: float, tau_fe: Quantity, M: int = 1) -> Quantity:
    """The frequency f_p above which the neuron loses at most `M` pulses before it fires (eq. 8)."""
    _require_highpass(mu, theta_0)
    if (M + 1) * mu <= theta_0:
        raise ParameterError(f"{M + 1} pulses of mu = {mu:g} never reach theta_0 = {theta_0:g}.")
    # Equation 4 as a polynomial in the decay between two pulses.
    decay = scipy.optimize.brentq(
        lambda d: mu * np.polyval(np.ones(M + 1), d) - theta_0, 0, 1, xtol=1e-16
    )
    return -1 / (tau_fe * np.log(decay))


@check_units(f_c=hertz, tau_fe=second)
def threshold_for_cutoff(f_c: Quantity, mu: float, tau_fe: Quantity) -> float:
    """The theta_0 that puts the stopband edge at `f_c`: the inverse of eq. 7."""
    if not f_c > 0 * hertz:
        raise ParameterError(f"f_c must be above 0 Hz, not {f_c}.")
    return float(feeding_peak(mu, 1 / f_c, tau_fe))


@check_units(f_c=hertz, f_p=hertz)
def design_highpass(f_c: Quantity, f_p: Quantity, M: int, mu: float) -> tuple[float, Quantity]:
    """The theta_0 and tau_fe that give a neuron both band edges (eqs. 6 and 8, section 2.1).

    Volleys of size `mu` never fire it below `f_c`, and from `f_p` it loses at most `M` of them.
    """
    if not (0 * hertz < f_c < f_p and M >= 1 and mu > 0):
        raise ParameterError(
            f"A design needs 0 < f_c < f_p, M ≥ 1 and mu > 0, not {f_c}, {f_p}, {M} and {mu}."
        )

    # With d the decay between pulses at f_p, eq. 8 equals eq. 6 where d + ... + d^M is
    # d^r / (1 - d^r), for r = f_p / f_c. Logarithms keep the tiny d of a steep edge apart from 0.
    def excess(log_d: float) -> float:
        at_f_c = log_d * float(f_p / f_c)
        return log_d + np.log(np.expm1(M * log_d) / np.expm1(log_d) * -np.expm1(at_f_c)) - at_f_c

    tau_fe = -1 / (f_p * scipy.optimize.brentq(excess, -700, -1e-12, xtol=1e-14))
    return threshold_for_cutoff(f_c, mu, tau_fe), tau_fe


@check_units(T=second)
def blanking_interval(neuron: Neuron, mu: float, mu_i: float, T: Quantity) -> Quantity:
    """How long one inhibitory pulse of size `mu_i` keeps a driven neuron silent (eq. 9)."""
    headroom = feeding_peak(mu, T, neuron.tau_fe) - neuron.theta_0
    if np.any(headroom <= 0):
        raise ParameterError(f"A period of {T} is in the stopband, so the neuron never fires.")
    return neuron.tau_fi * np.log(np.maximum(mu_i / headroom, 1))


@check_units(t=second, latency=second)
def threshold(neuron: Neuron, t: Quantity, latency: Quantity = STEP) -> Any:
    """The threshold at time `t` after a spike (eq. 5).

    It starts to decay after the neuron's `latency`. Zero gives the equation as printed.
    """
    return neuron.theta_0 + neuron.V_s * np.exp(-np.maximum((t - latency) / neuron.tau_s, 0))


@check_units(t=second, delay=second, latency=second)
def refiring_ratio(
    neuron: Neuron,
    t: Quantity,
    x_0: float,
    *,
    mu_l: float = 0.0,
    mu_net: float = 0.0,
    delay: Quantity = 4 * ms,
    latency: Quantity = STEP,
) -> Any:
    """The neuromime's input over its threshold at time `t` after a spike. At 1 it fires again.

    `x_0` is the feeding field at the spike and `mu_l` the linking volley that follows (eq. 12).
    Feedback of size `mu_net` arrives after `delay` (eq. 13). `latency` is as in `threshold`.
    """
    since_feedback = (t - delay) / neuron.tau_fe
    feedback = mu_net * np.exp(-np.abs(since_feedback)) * (since_feedback > -1e-9)
    feeding = x_0 * np.exp(-t / neuron.tau_fe) + feedback
    linking = mu_l * np.exp(-np.maximum((t - latency) / neuron.tau_l, 0))
    return feeding * (1 + linking) / threshold(neuron, t, latency)


def _require_highpass(mu: float, theta_0: float) -> None:
    if not 0 < mu < theta_0:
        raise ParameterError(
            f"A neuron has a cut-off only if 0 < mu < theta_0, not with {mu:g} and {theta_0:g}."
        )
