"""The numbers of the model, with their standing in the paper."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from brian2 import Hz, Quantity, ms, second, us

from ..engine.definition import Model, parameter
from .wiring import RS_CELLS


def _per_column(default: Any, meaning: str, source: str, at_most: Any) -> Any:
    meaning += "; one value, or one per column"
    return parameter(
        default, meaning, source=source, shape=[(), (None,)], at_least=0, at_most=at_most
    )


def _number(default: float, meaning: str, source: str, **options: Any) -> Any:
    options = {"at_least": 0, "at_most": 100, **options}
    return parameter(default, meaning, source=source, **options)


def _time(default: Quantity, meaning: str, source: str, **options: Any) -> Any:
    return parameter(default, meaning, source=source, unit=ms, above=0, at_most=second, **options)


def _tau(default: Quantity, meaning: str) -> Any:
    """The paper gives its time constants no unit. They are taken to be in its units of 0.2 ms."""
    return _time(default, meaning, "Eqs. 2, 3", status="assumed")


def _count(default: int, meaning: str, at_most: int = RS_CELLS, **options: Any) -> Any:
    return parameter(default, meaning, source="Section 1.3", at_least=1, at_most=at_most, **options)


@dataclass(frozen=True)
class ColumnsParameters(Model):
    """The fields of `Columns`."""

    columns: int = parameter(1, "Number of columns", source="Section 2", at_least=1, at_most=10**5)
    V_RR: Any = _per_column(0.1, "Strength of RS → RS synapses", "Figure 2a", 100)
    V_RF: Any = _per_column(0.4, "Strength of RS → FS synapses", "Figure 2a", 100)
    V_FR: float = _number(-1.0, "Strength of FS → RS synapses", "Eq. 2", at_least=-100, at_most=0)
    iV_RR: float = _number(0.0, "Strength of the synapses between columns", "Section 3")
    coupling_on: Quantity = parameter(
        0 * ms, "Time from which the synapses between columns act", unit=ms, at_least=0
    )
    coupling_off: Quantity | None = parameter(
        None,
        "Time at which the synapses between columns stop acting; none for never",
        unit=ms,
        at_least=0,
    )

    P_stim: Any = _per_column(0.025, "Mean input pulses per pulse_interval, E_stim", "Eq. 4", 1)
    A_stim: Any = _per_column(0.0, "Amplitude of the sinusoid added to P_stim", "Eq. 4", 1)
    omega: Any = _per_column(
        0 * Hz, "Frequency of the sinusoid added to P_stim", "Eq. 4", 5000 * Hz
    )
    pulse_interval: Quantity = parameter(
        0.00346 * ms,
        "The time that P_stim refers to, so that pulses come at the rate P_stim/pulse_interval",
        source="Sections 1.4, 1.5",
        status="calibrated",
        printed=0.01 * ms,
        unit=ms,
        at_least=1 * us,
    )
    V_stim: float = _number(0.08, "Strength of an input pulse", "Eq. 3")

    a: float = _number(1.0, "Coefficient of −x³ in the drive of x", "Eq. 1", at_least=0.01)
    b: float = _number(3.0, "Coefficient of x² in the drive of x", "Eq. 1")
    c: float = _number(1.0, "Constant drive of y", "Eq. 1", at_least=-100)
    d: float = _number(5.0, "Coefficient of −x² in the drive of y", "Eq. 1")
    s: float = _number(1.22, "Gain of adaptation", "Eq. 1", status="calibrated", printed=2.0)
    x0: float = _number(-1.6, "Potential at which z settles to 0", "Eq. 1", at_least=-100)
    r_RS: float = _number(
        0.00366,
        "Adaptation rate of regular-spiking (RS) cells",
        "Section 1.1",
        status="calibrated",
        printed=0.015,
    )
    r_FS: float = _number(0.001, "Adaptation rate of fast-spiking (FS) cells", "Section 1.1")
    x_spike: float = _number(
        1.0, "A spike is an upward crossing of this x", "Section 1.2", status="assumed", at_least=-1
    )

    g_RR: float = _number(4.0, "Conductance of RS → RS synapses", "Eq. 2")
    g_RF: float = _number(8.0, "Conductance of RS → FS synapses", "Eq. 2")
    g_FR: float = _number(4.0, "Conductance of FS → RS synapses", "Eq. 2")
    g_iRR: float = _number(4.0, "Conductance of the synapses between columns", "Section 1.3")
    g_stim: float = _number(4.0, "Conductance of an input pulse", "Eq. 3")
    tau_1_RS: Quantity = _tau(0.6 * ms, "Decay time of all currents into RS cells (3 units)")
    tau_2_RS: Quantity = _tau(0.4 * ms, "Rise time of all currents into RS cells (2 units)")
    tau_1_FS: Quantity = _tau(0.2 * ms, "Decay time of the currents into FS cells (1 unit)")
    tau_2_FS: Quantity = _tau(0.14 * ms, "Rise time of the currents into FS cells (0.7 units)")

    delay_RR: Quantity = _time(0.24 * ms, "Mean RS → RS delay (1.2 units)", "Section 1.3")
    delay_RF: Quantity = _time(0.16 * ms, "Mean RS → FS delay (0.8 units)", "Section 1.3")
    delay_FR: Quantity = _time(0.1 * ms, "Mean FS → RS delay (0.5 units)", "Section 1.3")
    delay_iRR: Quantity = _time(0.24 * ms, "Mean delay between columns (1.2 units)", "Section 1.3")
    delay_jitter: float = _number(0.025, "SD of a delay over its mean", "Section 1.3", at_most=0.25)

    RR_targets: int = _count(6, "RS cells that each RS cell contacts", RS_CELLS - 1)
    RF_sources: int = _count(5, "RS cells that contact each FS cell")
    FR_targets: int = _count(8, "RS cells that each FS cell contacts")
    iRR_sources: int = _count(2, "RS cells that project from one column to another")
    iRR_targets: int = _count(6, "RS cells that one column reaches in another")
    iRR_contacts: int = _count(
        3, "RS cells in another column that each projecting cell contacts", status="calibrated"
    )

    duration: Quantity = parameter(
        2125 * ms,
        "Length of the run",
        source="Section 2",
        status="assumed",
        unit=ms,
        above=0,
        whole_steps=True,
    )
    transient: Quantity = parameter(
        125 * ms,
        "Initial time left out of the synchrony k and the firing rate",
        source="Section 1.5",
        at_least=0,
        whole_steps=True,
    )
    bin_width: Quantity = _time(
        0.2 * ms, "Bin over which potentials are averaged", "Section 1.5", whole_steps=True
    )
    dt: Quantity = parameter(
        0.02 * ms,
        "Time step, at most 0.02 ms",
        source="Section 1.5",
        status="assumed",
        printed=0.01 * ms,
        unit=ms,
        at_least=0.1 * us,
    )
    record: Sequence[str] = parameter(
        ("spikes", "field"), 'What to record: "spikes", "field" and variables of the equations'
    )
    record_final: Sequence[str] = parameter(
        ("k", "rate"), "Variables to store once, at the end of the run"
    )
