"""What the calibrated values are fitted to, and the claims that this costs.

Each range lies a little inside its claim's criterion, so that a fit holds on other seeds too.
"""

from brian2 import Hz

from cortisync.reproduce.harness import Target

#: L23 has nearly the column of Figure 2a, L8 that of Figure 2b, and L25 is ik as an amplitude.
RHYTHMS = (
    Target("alpha_frequency", (9 * Hz, 12 * Hz), claims=("L3", "L23")),
    Target("alpha_k", (0.15, None), claims=("L3",)),
    Target("beta_frequency", (16 * Hz, 28 * Hz), claims=("L4", "L8")),
)
TARGETS = (*RHYTHMS, Target("ik", (0.65, 0.75), claims=("L21", "L25")))

#: Figures 2c and 2d. The fits need not meet these, but further searches ask if any point can.
BURSTS = (
    Target("burst_frequency", (2 * Hz, 10 * Hz), claims=("L5",)),
    Target("burst_hyperactive", (0, 0.1), claims=("L5",)),
    Target("burst_amplitude", (1.5, None), claims=("L5",)),
)
GAMMA = (Target("gamma_frequency", (37 * Hz, 43 * Hz), claims=("L6",)),)
