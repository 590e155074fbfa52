"""Design a bandpass column for the alpha band from the theory, and measure its passband."""

from dataclasses import dataclass, replace

from brian2 import Hz, Quantity, ms, second

from cortisync.analysis import spike_times
from cortisync.models import sweep
from cortisync.models.wells2006 import Chain, theory


@dataclass(frozen=True)
class AlphaColumn(Chain):
    low: Quantity = 8 * Hz
    high: Quantity = 13 * Hz
    period: Quantity = 100 * ms
    kind = "bandpass"
    columns = 1
    duration = 3 * second

    def tuned(self, group, cutoff):
        """The group with a slow input kernel, whose threshold puts its cut-off where we want."""
        theta_0 = theory.threshold_for_cutoff(cutoff, mu=self.V_fe, tau_fe=self.tau_fe_beta)
        neuron = replace(group.input_excitatory, tau_fe=self.tau_fe_beta, theta_0=theta_0)
        return replace(group, input_excitatory=neuron)

    @property
    def beta_group(self):
        return self.tuned(super().beta_group, self.low)

    @property
    def gamma_group(self):
        return self.tuned(super().gamma_group, self.high)

    def trains(self):
        return Chain(periods=[self.period] * 4, duration=self.duration).trains()


def output_rate(recording):
    """Pulses per second that leave the column, from N26, in the last two seconds."""
    return len(spike_times(recording, cell=25, window=(1, 3))) / (2 * second)


if __name__ == "__main__":
    table = sweep(AlphaColumn(), {"period": range(60, 150, 2) * ms}, output_rate, jobs=1)
    rate_in, rate_out = 1 / table.period, table.output_rate.squeeze("seed")
    passed = rate_in[abs(rate_out - rate_in) <= 0.5]
    print(f"The column passes {passed.min():.1f} to {passed.max():.1f} Hz")
