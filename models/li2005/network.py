"""Columns of 12 regular-spiking (RS) and 3 fast-spiking (FS) cells, alone or coupled.

Li, Qi, Hu & Wang (2005), section 1. Equations can name any parameter that is one number, and
`cortisync params li2005` lists them all. `unit` is the paper's unit of time, 0.2 ms.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from brian2 import BrianObject, Clock, Network, NeuronGroup, Synapses, linked_var, ms, second

from .layout import ColumnsLayout
from .pulses import poisson_function, seed_streams
from .wiring import COLUMN_SIZE, Pathway, choose, fs_cells, pairs, rs_cells

# Equation 1 is printed with + a x³ − b x², which diverges at once. All synapses onto a cell have
# the same two time constants, so one pair p, q carries the sum of all their currents.
EQUATIONS = """
dx/dt = (y + (b - a*x)*x**2 - z + I + I_added + I_ext)/unit : 1   # membrane potential, eq. 1
dy/dt = (c - d*x**2 - y)/unit : 1       # fast recovery current
dz/dt = r*(s*(x - x0) - z)/unit : 1     # slow adaptation current
I = p - q : 1                           # I_syn + I_stim, eqs. 2 and 3
dp/dt = -decay_1*p : 1
dq/dt = -decay_2*q : 1
I_ext : 1                               # zero until a stimulus drives it
x_before = x : 1 (constant over dt)
r : 1 (constant)
decay_1 : hertz (constant)              # 1/tau_1, as dividing is slow
decay_2 : hertz (constant)              # 1/tau_2
"""

# A spike starts the current w (exp(-t/tau_1) - exp(-t/tau_2)) of eq. 2.
SYNAPSE = """
w : 1 (constant)
joins_columns : boolean (constant)
"""
ON_SPIKE = """
w_now = w*int(not joins_columns or (t >= t_on and t < t_off))
p_post += w_now
q_post += w_now
"""

#: The probability of an input pulse in each pulse interval, eq. 4.
SINUSOID = "P_stim + A_stim*sin(2*pi*omega*t)"
DRIVE = """
P : 1
P_stim : 1 (constant)
A_stim : 1 (constant)
omega : hertz (constant)
"""
AFFERENT = """
p : 1 (linked)
q : 1 (linked)
P : 1 (linked)
intervals : 1 (constant)    # pulse intervals in a step, or zero for a cell without input
mean_pulses : 1
stream : integer (constant)
"""
# `pulses` is Brian2's poisson(mean_pulses), but faster. Each pulse acts as a spike does, eq. 3.
ON_STEP = """
w_now = w*pulses(mean_pulses, stream, t_in_timesteps)
p += w_now
q += w_now
"""


@dataclass(frozen=True)
class Columns(ColumnsLayout):
    """Cortical columns under random input. The defaults are the alpha rhythm of Figure 2a.

    In our reading of the paper's units its values are silent, so `s`, `r_RS` and `pulse_interval`
    are calibrated. `PrintedColumns` has the printed ones. With `iV_RR = 0` the columns are
    independent, each with its own wiring and input, which makes one run a batch of experiments.
    """

    equations: ClassVar[str] = EQUATIONS
    added_current: ClassVar[str] = "I_added = 0 : 1"
    reset: ClassVar[str] = ""  # RS and FS cells are one group, in which is_RS tells them apart.
    synapse_equations: ClassVar[str] = SYNAPSE
    on_pre: ClassVar[str] = ON_SPIKE
    probability: ClassVar[str] = SINUSOID
    method: ClassVar[str] = "rk4"

    def assemble(self, rng: np.random.Generator) -> Network:
        cells = self.make_cells()
        synapses, stimulus = self.make_synapses(cells, rng), self.make_stimulus(cells)
        return Network(cells, synapses, stimulus, self.make_measures(cells))

    def make_cells(self) -> NeuronGroup:
        """The cells of all columns, at rest."""
        cells = NeuronGroup(
            self.columns * COLUMN_SIZE,
            f"{self.equations}\n{self.added_current}\nis_RS : boolean (constant)",
            threshold="x > x_spike and x_before <= x_spike",  # Faster than with `refractory`.
            reset=self.reset,
            method=self.method,
            namespace=self.namespace(),
            name="cells",
        )
        cells.set_states(self.rest)
        cells.is_RS = self.is_RS
        cells.r = np.where(self.is_RS, self.r_RS, self.r_FS)
        cells.decay_1 = 1 / (np.where(self.is_RS, self.tau_1_RS / ms, self.tau_1_FS / ms) * ms)
        cells.decay_2 = 1 / (np.where(self.is_RS, self.tau_2_RS / ms, self.tau_2_FS / ms) * ms)
        return cells

    def pathways(self, rng: np.random.Generator) -> list[Pathway]:
        """The random wiring of section 1.3. Coupling the columns leaves that within them alone."""
        RS, FS = rs_cells(self.columns), fs_cells(self.columns)  # A row for each column.
        other_RS = np.stack([np.delete(RS, own, axis=1) for own in range(RS.shape[1])], axis=1)
        RS_per_FS = RS[:, None].repeat(FS.shape[1], axis=1)
        RR = pairs(RS[..., None], choose(rng, other_RS, self.RR_targets))
        RF = pairs(choose(rng, RS_per_FS, self.RF_sources), FS[..., None])
        FR = pairs(FS[..., None], choose(rng, RS_per_FS, self.FR_targets))
        V_RR = self.per_column("V_RR")[RR[0] // COLUMN_SIZE]
        V_RF = self.per_column("V_RF")[RF[0] // COLUMN_SIZE]
        pathways = [
            Pathway(*RR, self.g_RR * V_RR, self.delay_RR),
            Pathway(*RF, self.g_RF * V_RF, self.delay_RF),
            Pathway(*FR, self.g_FR * self.V_FR, self.delay_FR),
        ]
        if self.is_coupled:
            # From each column to every other, a few targets are dealt in turn to a few sources.
            sender, receiver = np.nonzero(~np.eye(self.columns, dtype=bool))
            sources = choose(rng, RS[sender], self.iRR_sources)
            targets = choose(rng, RS[receiver], self.iRR_targets)
            dealt = np.arange(self.iRR_sources * self.iRR_contacts) % self.iRR_targets
            iRR = pairs(sources.repeat(self.iRR_contacts, axis=1), targets[:, dealt])
            pathways.append(Pathway(*iRR, self.g_iRR * self.iV_RR, self.delay_iRR))
        return pathways

    def make_synapses(self, cells: NeuronGroup, rng: np.random.Generator) -> Synapses:
        """All pathways in one object, with delays jittered and then rounded to whole steps."""
        [jitter] = rng.spawn(1)
        parts = [np.broadcast_arrays(*map(np.asarray, each)) for each in self.pathways(rng)]
        source, target, w, delay = map(np.concatenate, zip(*parts, strict=True))
        steps = delay / float(self.dt) * jitter.normal(1, self.delay_jitter, len(delay))

        # Half a step earlier, so that rounding cannot decide which step is the first.
        off = self.coupling_off if self.coupling_off is not None else 1e30 * second
        switch = {"t_on": self.coupling_on - self.dt / 2, "t_off": off - self.dt / 2}
        synapses = Synapses(
            cells,
            cells,
            self.synapse_equations,
            on_pre=self.on_pre,
            namespace=switch,
            name="synapses",
        )
        synapses.connect(i=source, j=target)
        synapses.w = w
        synapses.joins_columns = source // COLUMN_SIZE != target // COLUMN_SIZE
        synapses.delay = np.rint(steps).clip(min=1) * self.dt
        return synapses

    def make_stimulus(self, cells: NeuronGroup) -> list[BrianObject]:
        """An independent Poisson train for each RS cell, at a rate set for its column."""
        # A steady rate need not be worked out on every step.
        is_steady = self.probability == SINUSOID and not np.any(self.A_stim)
        clock = Clock((1000 if is_steady else 1) * self.dt, name="stimulus_clock")
        drive = NeuronGroup(self.columns, DRIVE, clock=clock, name="drive")
        drive.set_states({name: self.per_column(name) for name in ("P_stim", "A_stim", "omega")})
        drive.run_regularly(
            f"P = clip({self.probability}, 0, 1)", when="before_start", name="set_P"
        )

        intervals = float(self.dt / self.pulse_interval)
        most_P = np.max(self.P_stim + self.A_stim) if self.probability == SINUSOID else 1
        constants = {"w": self.g_stim * self.V_stim, "pulses": poisson_function(most_P * intervals)}
        fibres = NeuronGroup(
            len(cells), AFFERENT, namespace=constants, dtype={"stream": np.int64}, name="afferents"
        )
        fibres.p, fibres.q = linked_var(cells, "p"), linked_var(cells, "q")
        fibres.P = linked_var(drive, "P", index=np.arange(len(cells)) // COLUMN_SIZE)
        fibres.intervals = intervals * self.is_RS
        seed_streams(fibres)
        fibres.run_regularly("mean_pulses = P*intervals", clock=clock, name="set_mean_pulses")
        fibres.run_regularly(ON_STEP, when="synapses", name="add_pulses")
        return [drive, fibres]
