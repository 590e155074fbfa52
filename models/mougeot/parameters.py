"""Every number of the model with its standing in the paper, the checks, and the cells' labels."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from brian2 import Quantity, ms, second

from ..engine.definition import Model, parameter
from ..engine.errors import ParameterError
from ..engine.limits import require_memory

STEP = 1 * ms
# Each kind of input, and the field that counts the cells it is drawn from.
_POOLS = {"feedforward": "layer2_cells", "callosal": "layer3_cells", "lateral": "layer3_cells"}


_time = partial(parameter, unit=ms, at_least=STEP, at_most=10 * second)
_count = partial(parameter, at_least=1, at_most=10_000)
_weight = partial(parameter, at_least=-1000, at_most=1000)


@dataclass(frozen=True)
class HemispheresParameters(Model):
    """The base of `Hemispheres`."""

    alpha: float = parameter(
        100.0, "Slope α of the firing probability", source="Figure 2", above=0, at_most=1e12
    )
    beta: float = parameter(
        0.05, "Rate β of the spike memory", source="Figure 2", at_least=0, at_most=1
    )
    m_0: float = parameter(
        0.5, "Initial spike memory", source="Section 6", status="assumed", at_least=0, at_most=1
    )
    window: Quantity = _time(5 * ms, "Integration window Δ", source="Figure 2", whole_steps=True)
    integration: str = parameter(
        "mean",
        "Whether V is the mean or the sum of the input over the window",
        source="Section 3",
        status="calibrated",
        printed="an integral",
        choices=("mean", "sum"),
    )

    layer2_cells: int = _count(1, "Cells in each of 2L and 2R", source="Figure 2", status="assumed")
    layer3_cells: int = _count(1, "Cells in each of 3L and 3R", source="Figure 2", status="assumed")
    feedforward_inputs: int = _count(1, "Inputs per cell from layer 2", source="Section 8")
    feedforward_weight: float = _weight(
        1.0, "Total weight of the synapses from layer 2 onto a cell", source="Figure 3"
    )
    feedforward_delays: Quantity = _time(
        [2, 5] * ms,
        "Mean delays from 2L to 3L and from 2R to 3R",
        source="Figure 2",
        shape=(2,),
        whole_steps=True,
    )
    callosal_inputs: int = _count(
        1,
        "Callosal inputs per cell, from the other hemisphere",
        source="Figure 2",
        status="assumed",
        at_least=0,
    )
    callosal_weight: float = _weight(
        -2.0,
        "Total weight of the callosal synapses onto a cell",
        source="Figure 2",
        status="calibrated",
        printed="< 0",
    )
    callosal_delays: Quantity = _time(
        [9, 9] * ms,
        "Mean callosal delays onto 3L and onto 3R",
        source="Figure 2",
        shape=(2,),
        whole_steps=True,
    )
    lateral_inputs: int = _count(
        0, "Lateral inputs per cell, from its own layer", source="Table 1", at_least=0
    )
    lateral_weight: float = _weight(
        0.3,
        "Total weight of the lateral synapses onto a cell",
        source="Section 8",
        status="assumed",
    )
    lateral_delay: Quantity = _time(
        2 * ms,
        "Mean delay of the lateral synapses",
        source="Section 8",
        status="assumed",
        whole_steps=True,
    )
    delay_spread: Quantity = _time(
        0 * ms, "SD of the delays onto layer 3", source="Figure 2", at_least=0
    )

    period: Quantity = _time(
        500 * ms,
        "Period T of the stimulus",
        source="Section 4",
        status="calibrated",
        at_most=1000 * second,
        whole_steps=True,
    )
    on_time: Quantity = _time(
        400 * ms,
        "Time D for which the stimulus is on",
        source="Section 4",
        status="calibrated",
        at_least=0,
        at_most=1000 * second,
        whole_steps=True,
    )
    presentations: int = _count(
        50, "Presentations of the stimulus in the run", source="Section 4", at_most=1_000_000
    )
    noise: float = parameter(
        0.0,
        "Chance that a stimulus cell takes the wrong state at a step",
        source="Figure 6",
        status="assumed",
        at_least=0,
        at_most=1,
    )
    # Section 2 prints the sums with the feedforward delays: 50 ms on the left, 55 ms on the right.
    latency: Quantity = _time(
        [50 - 2, 55 - 5] * ms,
        "Delays from the retina to 2L and to 2R, or one for both",
        source="Section 2",
        shape=[(2,), ()],
        whole_steps=True,
    )
    layer2: str = parameter(
        "clamped",
        "Whether layer 2 is the stimulus itself, or model neurons driven by the retina",
        source="Section 4",
        status="assumed",
        choices=("clamped", "neurons"),
    )
    retina_cells: int = _count(
        1, "Cells in layer 1, if layer 2 is neurons", source="Section 2", status="assumed"
    )
    retina_weight: float = _weight(
        1.0, "Weight of a layer-2 neuron's one retinal input", source="Table 1", status="assumed"
    )

    networks: int = _count(1, "Independent networks in the run, each with its own wiring")
    feedback_weight: float = _weight(
        0.0,
        "Weight of a 2L neuron's one input from 3L, if layer 2 is neurons",
        source="Table 1",
        status="corrected",
        printed="> 0",
    )
    dt: Quantity = parameter(
        STEP, "Time step", source="Section 3", status="assumed", at_least=STEP, at_most=STEP
    )

    populations = ("cells",)
    record_when = "thresholds"  # X(t), with the V(t) and m(t) that it was drawn from.

    @property
    def duration(self) -> Quantity:
        return self.presentations * self.period

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.steps("on_time", at_least=0) > self.steps("period"):
            raise ParameterError(
                f"on_time ({self.on_time}) must not be longer than period ({self.period})."
            )
        for kind, pool in _POOLS.items():
            inputs, available = getattr(self, f"{kind}_inputs"), getattr(self, pool)
            available -= kind == "lateral"
            if inputs > available:
                raise ParameterError(
                    f"{kind}_inputs is {inputs}, but a cell has only {available} to choose from. "
                    f"Lower it, or raise {pool}."
                )
        if self.feedback_weight and self.layer2 == "clamped":
            raise ParameterError(
                'feedback_weight cannot act on a clamped layer 2. Set layer2="neurons".'
            )
        self._require_memory()

    def cell_labels(self) -> dict[str, np.ndarray]:
        side, network, position = np.indices((2, self.networks, self.layer3_cells)).reshape(3, -1)
        return {
            "population": np.array(["3L", "3R"])[side],
            "network": network,
            "position": position,
        }

    def numbers(self, per_side: int) -> np.ndarray:
        """The numbers of a layer's cells, over (side, network, position)."""
        return np.arange(2 * self.networks * per_side).reshape(2, self.networks, per_side)

    def _require_memory(self) -> None:
        cells = 2 * self.networks * self.layer3_cells
        synapses = cells * sum(getattr(self, f"{kind}_inputs") for kind in _POOLS)
        early_cells = self.networks * (2 * self.layer2_cells + self.retina_cells)
        # A cell can fire at every step.
        spikes = cells * self.steps("duration") * ("spikes" in self.record)
        require_memory(
            200 * (synapses + early_cells) + 24 * spikes,
            "The network and its spikes",
            "Lower layer3_cells, networks, presentations or the numbers of inputs.",
        )
