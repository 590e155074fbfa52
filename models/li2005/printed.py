"""The columns as the paper prints them."""

from dataclasses import dataclass

from brian2 import Quantity, ms

from ..engine.definition import parameter
from .network import Columns


@dataclass(frozen=True)
class PrintedColumns(Columns):
    """The columns with the three calibrated values as printed, at which they are silent."""

    s: float = parameter(2.0, "Gain of adaptation", source="Eq. 1", at_least=0, at_most=100)
    r_RS: float = parameter(
        0.015, "Adaptation rate of RS cells", source="Section 1.1", at_least=0, at_most=100
    )
    pulse_interval: Quantity = parameter(
        0.01 * ms,
        "The time that P_stim refers to",
        source="Sections 1.4, 1.5",
        unit=ms,
        at_least=0.001 * ms,
    )
