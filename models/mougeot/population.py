"""The 30-cell network of section 8."""

from dataclasses import dataclass, replace
from typing import Any

from brian2 import Quantity, ms

from ..engine.definition import Status, parameters
from .network import Hemispheres


def _changed(name: str, default: Any, source: str, status: Status = "printed") -> Any:
    """A parameter of the pair with another default."""
    spec = parameters(Hemispheres)[name]
    return replace(spec, default=default, source=source, status=status).field()


@dataclass(frozen=True)
class Population(Hemispheres):
    """`Hemispheres` with the defaults of Figure 5: random wiring and Gaussian delays."""

    beta: float = _changed("beta", 0.001, "Figure 5")
    window: Quantity = _changed("window", 3 * ms, "Figure 5")
    layer2_cells: int = _changed("layer2_cells", 5, "Section 8")
    layer3_cells: int = _changed("layer3_cells", 10, "Section 8")
    feedforward_delays: Quantity = _changed("feedforward_delays", [7, 6] * ms, "Figure 5")
    latency: Quantity = _changed("latency", [50 - 7, 55 - 6] * ms, "Section 2")
    callosal_inputs: int = _changed("callosal_inputs", 5, "Section 8")
    # Section 2 allows 5 to 15 ms. Most pairs synchronise only from about 11 ms.
    callosal_delays: Quantity = _changed(
        "callosal_delays", [12, 12] * ms, "Section 2", "calibrated"
    )
    delay_spread: Quantity = _changed("delay_spread", 1 * ms, "Figure 5")
