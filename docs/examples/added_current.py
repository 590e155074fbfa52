"""Add a current to Li's cells: a slow potassium current that each spike switches on."""

from dataclasses import dataclass

from brian2 import Quantity, ms

from cortisync.models import li2005, parameter, simulate


@dataclass(frozen=True)
class AdaptingColumns(li2005.Columns):
    g_M: float = parameter(2.0, "Strength of the added current", at_least=0)
    tau_M: Quantity = parameter(20 * ms, "Time constant of its gate", above=0)

    # I_added enters dx/dt beside the synaptic current. The fields are known by name.
    added_current = """
    I_added = -g_M*m*(x + 2) : 1
    dm/dt = (int(x > 0) - m)/tau_M : 1
    """


if __name__ == "__main__":
    for g_M in (0, 2, 8):
        recording = simulate(AdaptingColumns(columns=8, g_M=g_M, duration=1000 * ms))
        rate, k = recording.final_rate.mean(), recording.final_k.mean()
        print(f"g_M = {g_M:g}: RS cells fire at {rate:.0f} Hz with synchrony k = {k:.2f}")
