"""A sheet of visual cortex: three populations on one lattice, driven by a bar of light.

Wilson & Bower (1991), section 2. Equations can name any parameter that is one number, and
`cortisync params wilson1991` lists them all.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from brian2 import Clock, Network, NeuronGroup, Quantity, Synapses

from .cable import cable_constants, capacitance
from .integration import crank_nicolson
from .layout import SheetLayout
from .wiring import Pathway, Velocity


def conductance(name: str, tau_close: str) -> str:
    """A spike raises a and b equally, so that g starts from zero, opens and closes again."""
    return f"""
g_{name} = a_{name} - b_{name} : siemens
da_{name}/dt = -a_{name}/{tau_close} : siemens
db_{name}/dt = -b_{name}/tau_open : siemens
"""


# A pyramidal cell is a chain of five compartments: basal dendrite, soma and apical dendrite.
PYRAMIDAL = """
dvb/dt = (EL - vb)/tau_m + Gsd*(v - vb)/Cd : volt
dv/dt  = (EL - v)/tau_m  + (I_ext + Gsd*(vb - v) + Gsd*(v1 - v) + I_cl)/Cs : volt
dv1/dt = (EL - v1)/tau_m + (Gsd*(v - v1) + Gdd*(v2 - v1) + I_h)/Cd : volt
dv2/dt = (EL - v2)/tau_m + Gdd*(v1 + v3 - 2*v2)/Cd : volt
dv3/dt = (EL - v3)/tau_m + (Gdd*(v2 - v3) + I_in + I_k)/Cd : volt
I_in = g_in*(Ee - v3) : amp   # input fibres
I_h  = g_h*(Ee - v1) : amp    # horizontal fibres
I_cl = g_cl*(ECl - v) : amp   # feedback inhibition
I_k  = g_k*(EK - v3) : amp    # feedforward inhibition
I_ext : amp                   # zero until a stimulus drives it
I_field = abs(I_in) + abs(I_h) + abs(I_cl) + abs(I_k) : amp   # proxy of the field potential
theta : volt (constant)       # threshold
t_ready : second              # end of the refractory period
"""
PYRAMIDAL += conductance("in", "tau_e") + conductance("h", "tau_e")
PYRAMIDAL += conductance("cl", "tau_cl") + conductance("k", "tau_k")

INTERNEURON = """
dv/dt = (EL - v)/tau_m + (I_ext + g_e*(Ee - v) + g_cl*(ECl - v))/C : volt
I_ext : amp
theta : volt (constant)
t_ready : second
"""
INTERNEURON += conductance("e", "tau_e") + conductance("cl", "tau_cl")

# A fibre fires when the integral of its rate has used up an exponentially distributed amount.
# That is a Poisson process, at the price of one random number per spike instead of one per step.
FIBRE = """
dremaining/dt = -rate : 1
rate = baseline_rate + ramp*(full_rate - baseline_rate) : Hz
ramp = clip((t_trial - ramp_start)/(ramp_end - ramp_start), 0, 1) : 1 (shared)
t_trial = (t_in_timesteps % period_steps)*dt : second (shared)
full_rate : Hz (constant)
"""
PLACE = "\nx : metre (constant)\ny : metre (constant)"
IN_TRIAL = "t_in_timesteps % period_steps < trial_steps"  # Nothing fires between trials.


@dataclass(frozen=True)
class Sheet(SheetLayout):
    """Wilson and Bower's sheet. The defaults are the continuous bar of Figure 2.

    The paper prints no synaptic strengths, so the weights are calibrated. The trials share one
    network and follow each other in one run.
    """

    equations: ClassVar[str] = PYRAMIDAL
    interneuron_equations: ClassVar[str] = INTERNEURON
    #: Equations for one kind of interneuron alone, in place of those above.
    feedback_equations: ClassVar[str] = ""
    feedforward_equations: ClassVar[str] = ""
    fibre_equations: ClassVar[str] = FIBRE

    #: All three populations have this threshold and reset. The voltage is not reset.
    threshold: ClassVar[str] = "v > theta and t > t_ready"
    reset: ClassVar[str] = "t_ready = t + refractory - dt/2"
    #: What else a spike does in each of them.
    own_reset: ClassVar[dict[str, str]] = {"cells": "", "feedback": "", "feedforward": ""}
    #: Where variables of cells and pathways start each trial. Those not named start at zero.
    initial_values: ClassVar[dict[str, str]] = dict.fromkeys(["vb", "v", "v1", "v2", "v3"], "EL")
    method: ClassVar[Any] = staticmethod(crank_nicolson)

    def namespace(self) -> dict[str, Any]:
        """The parameters, and tau_m, Cs, Cd, Gsd and Gdd, which follow from the cells' shape."""
        return super().namespace() | cable_constants(self)

    def stimulus(self, x: Quantity, y: Quantity) -> Quantity:
        """The rates that the fibres at these places reach at the end of the ramp."""
        return self.baseline_rate + self.under_bar(x, y) * (self.input_rate - self.baseline_rate)

    def pathways(self) -> dict[str, Pathway]:
        """By the name of their Synapses: source, target, conductance, reach, weight, velocity."""
        slow = Velocity(
            self.horizontal_velocity, self.horizontal_velocity_sd, self.horizontal_velocity_bounds
        )
        fast = Velocity(
            self.inhibitory_velocity, self.inhibitory_velocity_sd, self.inhibitory_velocity_bounds
        )
        P, FB, FF = "cells", "feedback", "feedforward"
        w_horizontal = self.horizontal_strength * self.w_horizontal
        sparse: dict[str, Any] = {"probability": self.collateral_probability}
        return {
            "input": Pathway("fibres", P, "in", self.input_radius, self.w_input),
            "input_FF": Pathway("fibres", FF, "e", self.input_radius, self.w_input_FF),
            "horizontal": Pathway(P, P, "h", self.horizontal_radius, w_horizontal, slow),
            "P_FB": Pathway(P, FB, "e", self.collateral_radius, self.w_P_FB, fast, **sparse),
            "P_FF": Pathway(P, FF, "e", self.collateral_radius, self.w_P_FF, fast, **sparse),
            "FB_P": Pathway(FB, P, "cl", self.inhibitory_radius, self.w_FB_P, fast),
            "FF_P": Pathway(FF, P, "k", self.inhibitory_radius, self.w_FF_P, fast),
            "FB_FB": Pathway(FB, FB, "cl", self.inhibitory_radius, self.w_FB_FB, fast),
        }

    def assemble(self, rng: np.random.Generator) -> Network:
        each_trial = Clock(self.period, name="trial_clock")
        FB = self.feedback_equations or self.interneuron_equations
        FF = self.feedforward_equations or self.interneuron_equations
        C_FB, C_FF = capacitance(self.FB_size, self.c_m), capacitance(self.FF_size, self.c_m)
        network = Network(
            self.make_stimulus(each_trial),
            self.make_cells("cells", self.equations, {}, each_trial, rng),
            self.make_cells("feedback", FB, {"C": C_FB}, each_trial, rng),
            self.make_cells("feedforward", FF, {"C": C_FF}, each_trial, rng),
        )
        # With a generator each, changing one pathway leaves the others as they were.
        for name, pathway in self.pathways().items():
            network.add(self.make_synapses(name, pathway, network, rng.spawn(1)[0]))
        return network

    def make_stimulus(self, each_trial: Clock) -> NeuronGroup:
        x, y = self.fibre_positions().T
        fibres = NeuronGroup(
            len(x),
            self.fibre_equations + PLACE,
            threshold=f"remaining < 0 and {IN_TRIAL}",
            reset="remaining -= log(1 - rand())",
            method="euler",
            namespace=self.namespace(),
            name="fibres",
        )
        fibres.x, fibres.y = x, y
        fibres.full_rate = self.stimulus(x, y)
        fibres.run_regularly("remaining = -log(1 - rand())", clock=each_trial, name="fibres_start")
        return fibres

    def make_cells(
        self,
        name: str,
        equations: str,
        constants: dict[str, Quantity],
        each_trial: Clock,
        rng: np.random.Generator,
    ) -> NeuronGroup:
        group = NeuronGroup(
            self.columns * self.rows,
            equations + PLACE,
            threshold=f"({self.threshold}) and {IN_TRIAL}",
            reset=f"{self.reset}\n{self.own_reset.get(name, '')}",
            method=self.method,
            namespace=self.namespace() | constants,
            name=name,
        )
        group.x, group.y = self.positions().T
        group.theta = self.theta_mean + self.theta_sd * rng.standard_normal(len(group))
        group.t_ready = -self.dt
        self.restart_each_trial(group, each_trial)
        return group

    def make_synapses(
        self, name: str, pathway: Pathway, network: Network, rng: np.random.Generator
    ) -> Synapses:
        source, target, g = network[pathway.source], network[pathway.target], pathway.channel
        # Dividing by the peak of a - b makes w the greatest conductance that a spike opens.
        transmission = pathway.transmission or f"a_{g}_post += w/peak\nb_{g}_post += w/peak"
        synapses = Synapses(
            source,
            target,
            pathway.equations,
            on_pre=f"{transmission}\n{pathway.on_pre}",
            on_post=pathway.on_post,
            namespace=self.namespace() | pathway.peak(target),
            name=name,
        )
        origins = self.fibre_positions() if pathway.source == "fibres" else self.positions()
        i, j, distance, w = pathway.draw(origins, self.positions(), rng)
        delay = np.ones(len(i)) * self.synaptic_delay
        if pathway.velocity is not None:
            w = w * np.exp(-distance / self.space_constant)
            delay = delay + distance / pathway.velocity.draw(len(i), rng)
        synapses.connect(i=i, j=j)
        synapses.w = w
        synapses.delay = np.rint(delay / self.dt) * self.dt
        self.restart_each_trial(synapses)
        return synapses
