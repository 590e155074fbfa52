"""Add spike-timing-dependent plasticity to the horizontal fibres of Wilson and Bower's sheet."""

from dataclasses import dataclass, replace

from brian2 import Quantity, ms, nS

from cortisync.models import parameter, simulate, wilson1991


@dataclass(frozen=True)
class PlasticSheet(wilson1991.Sheet):
    """A synapse grows when a spike arrives before its target fires, and shrinks when after."""

    learning_step: Quantity = parameter(0.002 * nS, "Largest change of w per pair of spikes")
    tau_stdp: Quantity = parameter(10 * ms, "Width of the learning window", above=0)

    def pathways(self) -> dict[str, wilson1991.Pathway]:
        pathways = super().pathways()
        pathways["horizontal"] = replace(
            pathways["horizontal"],
            equations="""w : siemens
                         darrived/dt = -arrived/tau_stdp : 1 (event-driven)
                         dfired/dt = -fired/tau_stdp : 1 (event-driven)""",
            on_pre="arrived += 1; w = clip(w - learning_step*fired, 0*nS, 2*w_horizontal)",
            on_post="fired += 1; w = clip(w + learning_step*arrived, 0*nS, 2*w_horizontal)",
        )
        return pathways


if __name__ == "__main__":
    sheet = PlasticSheet(trials=10, record_final=("horizontal.w",))
    before = simulate(replace(sheet, learning_step=0 * nS)).final_w
    change = simulate(sheet).final_w / before - 1
    print(f"{(change > 0.1).mean():.0%} of the synapses grew by more than a tenth.")
    print(f"{(change < -0.1).mean():.0%} shrank by more than a tenth.")
