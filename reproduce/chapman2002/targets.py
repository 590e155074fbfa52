"""What M_ee and M_ei are calibrated on: that the states of Figures 9 and 10 exist."""

from cortisync.reproduce.harness import Target

# In voltage units. About one of them takes a population from a tenth to half of its cells firing.
CYCLE_SWING, REST_SWING = 1.0, 0.01

TARGETS = (
    Target("swing_in_figure_10", (CYCLE_SWING, None), claims=("C14",)),
    Target("smallest_cycle", (CYCLE_SWING, None), claims=("C13",)),
    Target("largest_focus", (None, REST_SWING), claims=("C13",)),
)
