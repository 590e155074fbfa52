from dataclasses import dataclass, replace

import pytest
from brian2 import ms

from cortisync.models import ParameterError, simulate, wilson1991


@dataclass(frozen=True)
class Assigning(wilson1991.Sheet):
    first: float = 0.0

    def pathways(self):
        equations = "w : siemens\ndR/dt = (1 - R)/second : 1 (event-driven)"
        own = super().pathways()
        return own | {"horizontal": replace(own["horizontal"], equations=equations)}

    def assemble(self, rng):
        network = super().assemble(rng)
        network["horizontal"].R = self.first
        return network


@pytest.mark.slow
def test_a_value_that_each_trial_would_override_is_refused():
    small = Assigning(columns=3, rows=2, bar="none", trials=1, trial_duration=5 * ms)
    assert simulate(small).sizes["trial"] == 1
    with pytest.raises(ParameterError, match=r"horizontal\.R from zero.*initial_values"):
        simulate(replace(small, first=1))
