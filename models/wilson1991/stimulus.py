"""The input fibres: independent Poisson processes whose rates ramp up (caption of Figure 2)."""

# A fibre fires when the integral of its rate has used up an exponentially distributed amount.
# That is a Poisson process, at the price of one random number per spike instead of one per step.
FIBRE = """
dremaining/dt = -rate : 1
rate = baseline_rate + ramp*(full_rate - baseline_rate) : Hz
ramp = clip((t_trial - ramp_start)/(ramp_end - ramp_start), 0, 1) : 1 (shared)
t_trial = (t_in_timesteps % period_steps)*dt : second (shared)
full_rate : Hz (constant)
"""
FIBRE_THRESHOLD = "remaining < 0"
FIBRE_RESET = "remaining -= log(1 - rand())"
FIBRE_START = "remaining = -log(1 - rand())"
