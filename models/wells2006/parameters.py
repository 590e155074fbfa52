"""Every number of the chain with its standing in the paper, and the neurons that they make."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from brian2 import Quantity, ms, second

from ..engine.definition import Model, elapsed, parameter
from .diagram import STEP, W_FEEDBACK, GroupDesign, Neuron, Projection, pulse_steps


def _constant(default: Any, meaning: str) -> Any:
    """A neuron's constant, as printed in the appendix. Only a gain may be zero."""
    if isinstance(default, Quantity):
        return parameter(default, meaning, source="A.3", unit=ms, above=0)
    return parameter(default, meaning, source="A.3", at_least=0)


@dataclass(frozen=True)
class ChainParameters(Model):
    """The base of `Chain`."""

    kind: str = parameter(
        "highpass", "Type of column", source="Sections 2.6, 2.7", choices=("highpass", "bandpass")
    )
    columns: int = parameter(
        6, "Columns in the chain", source="Section 3.1.1", at_least=1, at_most=10_000
    )
    periods: Quantity = parameter(
        [35, 37, 37, 37] * ms,
        "Period T of the input to N1 to N4; pulses come at T − 1 ms, 2T − 1 ms, ...",
        source="Figure 4",
        shape=(4,),
        at_least=STEP,
        whole_steps=True,
    )
    pulse_times: Sequence[Quantity] | None = parameter(
        None, "Pulse times for N1 to N4, in place of periods", unit=ms, shape=(4, None), at_least=0
    )
    duration: Quantity = parameter(
        1 * second,
        "Length of the run",
        source="Figures 4 to 11",
        status="assumed",
        at_least=STEP,
        at_most=100_000 * second,
    )
    dt: Quantity = parameter(STEP, "Time step", source="A.3", at_least=STEP, at_most=STEP)

    V_fe: float = _constant(0.6, "Feeding gain of excitatory neurons (ENs)")
    tau_fe: Quantity = _constant(5 * ms, "Feeding time constant of ENs")
    V_l: float = _constant(5.0, "Linking gain of ENs")
    tau_l: Quantity = _constant(0.5 * ms, "Linking time constant of ENs")
    V_fi: float = _constant(5.0, "Inhibitory gain of ENs")
    tau_fi: Quantity = _constant(15 * ms, "Inhibitory time constant of ENs")
    theta_0: float = _constant(0.5, "Resting threshold of all neurons but the ENs of L-IV")
    V_s: float = _constant(80.0, "Jump of the threshold after a spike")
    tau_s: Quantity = _constant(1.55 * ms, "Threshold time constant of ENs")

    V_fe_IN: float = _constant(0.08, "Feeding gain of inhibitory neurons (INs)")
    tau_fe_IN: Quantity = _constant(20 * ms, "Feeding time constant of INs")
    tau_s_IN: Quantity = _constant(3.5 * ms, "Threshold time constant of INs")

    theta_0_highpass: float = _constant(0.60038, "Highpass column: threshold of L-IV ENs")
    theta_0_beta: float = _constant(0.606, "Bandpass group 1: threshold of L-IV ENs")
    tau_fe_beta: Quantity = _constant(15 * ms, "Bandpass group 1: tau_fe of L-IV ENs")
    tau_fi_beta: Quantity = _constant(10 * ms, "Bandpass group 1: tau_fi of L-IV ENs")
    V_fe_IN_beta: float = _constant(0.06, "Bandpass group 1: feeding gain of INs")
    tau_fe_IN_beta: Quantity = _constant(30 * ms, "Bandpass group 1: tau_fe of INs")
    theta_0_gamma: float = _constant(0.60035, "Bandpass group 2: threshold of L-IV ENs")
    V_fe_IN_gamma: float = _constant(0.15, "Bandpass group 2: feeding gain of INs outside L-IV")

    w_VI_IV: float = parameter(
        0.25, "Weight of the feedback from L-VI to the ENs of L-IV", source="Table 1", at_least=0
    )
    w_N45: float = parameter(
        W_FEEDBACK, "Bandpass column: weight of N45 onto group 1", source="A.2", at_least=0
    )

    projections: ClassVar[tuple[Projection, ...]]
    populations = ("cells",)
    record_when = "end"  # The state that the threshold saw.

    def __post_init__(self) -> None:
        super().__post_init__()
        for train in self.pulse_times or ():
            pulse_steps(train)

    @property
    def highpass_group(self) -> GroupDesign:
        """The gamma group that is a highpass column."""
        excitatory = Neuron(
            V_fe=self.V_fe,
            tau_fe=self.tau_fe,
            V_l=self.V_l,
            tau_l=self.tau_l,
            V_fi=self.V_fi,
            tau_fi=self.tau_fi,
            theta_0=self.theta_0,
            V_s=self.V_s,
            tau_s=self.tau_s,
        )
        inhibitory = Neuron(
            V_fe=self.V_fe_IN,
            tau_fe=self.tau_fe_IN,
            theta_0=self.theta_0,
            V_s=self.V_s,
            tau_s=self.tau_s_IN,
        )
        feedback, *others = self.projections
        return GroupDesign(
            input_excitatory=replace(excitatory, theta_0=self.theta_0_highpass),
            input_inhibitory=inhibitory,
            excitatory=excitatory,
            inhibitory=inhibitory,
            projections=(feedback._replace(w_excitatory=self.w_VI_IV), *others),
        )

    @property
    def beta_group(self) -> GroupDesign:
        """Group 1 of a bandpass column: a slower L-IV lowers the cut-off to the beta band."""
        base = self.highpass_group
        slow = replace(
            base.excitatory,
            theta_0=self.theta_0_beta,
            tau_fe=self.tau_fe_beta,
            tau_fi=self.tau_fi_beta,
        )
        inhibitory = replace(base.inhibitory, V_fe=self.V_fe_IN_beta, tau_fe=self.tau_fe_IN_beta)
        return replace(
            base, input_excitatory=slow, input_inhibitory=inhibitory, inhibitory=inhibitory
        )

    @property
    def gamma_group(self) -> GroupDesign:
        """Group 2 of a bandpass column: its inhibitory neurons answer a single volley."""
        base = self.highpass_group
        return replace(
            base,
            input_excitatory=replace(base.excitatory, theta_0=self.theta_0_gamma),
            inhibitory=replace(base.inhibitory, V_fe=self.V_fe_IN_gamma),
        )

    def trains(self) -> list[Quantity]:
        """The pulse times of the four input tracts."""
        if self.pulse_times is not None:
            return list(self.pulse_times)
        end = float((elapsed(self) + self.duration) / STEP)
        return [np.arange(period - 1, end, period) * STEP for period in self.steps("periods")]
