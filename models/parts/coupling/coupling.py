"""The interface of the coupling: check what is asked, choose a form, and schedule it."""

from typing import Any

import numpy as np
from brian2 import BrianObject, Group, Quantity, have_same_dimensions, second
from numpy.typing import ArrayLike

from ...engine.codegen import is_transcribed, sender
from ...engine.errors import ParameterError, unknown
from ...engine.limits import require_memory
from .pattern import find_pattern
from .plain import plain_form
from .tuned import tuned_form
from .wiring import SEND_SLOT, Wiring

FORMS = ("auto", "plain", "tuned")


class DelayedCoupling(BrianObject):
    """Sets `receive[p](t)` to the sum over q of `weights[p, q] * send[q](t - delays[p, q])`.

    Add it to a network like any Brian2 object. Before the first step, `send` counts as zero.

    Parameters
    ----------
    source, target
        Groups or subgroups with the same time step. They may be the same.
    send
        A variable of the source, or an expression in its variables and namespace.
    receive
        A variable of the target, with the unit of `send` and no equation of its own.
    weights
        Pure numbers, with a row for each target cell and a column for each source cell.
    delays
        A time for each weight, or one for all. Each is rounded to the nearest step, and must
        come to one step or more unless its weight is zero.
    form
        "plain" takes any weights and delays. "tuned" gives the same result much faster, but
        needs all or most of them to be the same around every cell of a ring, a torus or each
        ring of a cylinder, and symmetric round the rings. "auto" takes it wherever it can.

    Attributes
    ----------
    form
        The form in use, "plain" or "tuned".
    weights, delays
        Those in use. The delays are rounded.
    """

    add_to_magic_network = True

    def __init__(
        self,
        source: Group,
        target: Group,
        *,
        send: str,
        receive: str,
        weights: ArrayLike,
        delays: Quantity,
        form: str = "auto",
        name: str = "delayedcoupling*",
    ) -> None:
        super().__init__(clock=source.clock, name=name)
        if form not in FORMS:
            raise unknown("form", form, FORMS)
        form = "plain" if is_transcribed() else form
        if target.clock.dt_ != source.clock.dt_:
            raise ParameterError("The source and target of a coupling need the same time step.")
        _check_receiver(target, receive)
        self._dt = source.clock.dt
        weights = _checked_weights(weights, (len(target), len(source)))
        self._steps = _checked_steps(delays, weights, self._dt)
        self.weights = weights
        wiring = Wiring(self.name, self.clock, target, receive, weights, self._steps)
        require_memory(
            48.0 * wiring.depth * len(source), "The history of the coupling", "Shorten the delays."
        )

        pattern = None if form == "plain" else find_pattern(weights, self._steps)
        if form == "tuned" and pattern is None:
            raise ParameterError(
                "The tuned form needs weights and delays that are mostly the same around every "
                "cell of a ring, torus or cylinder, and symmetric along each axis that wraps "
                'round. Use form="auto".'
            )
        self.form = "tuned" if pattern else "plain"
        inlet, *parts = tuned_form(wiring, pattern) if pattern else plain_form(wiring)

        schedule = {"clock": self.clock, "when": SEND_SLOT, "name": f"{self.name}_send"}
        sending = sender(source, send, inlet, "sent", **schedule)
        self.source, self.target = source, target  # Brian2's runners hold only weak references.
        self.contained_objects.extend([sending, inlet, *parts])
        self.add_dependency(source)
        self.add_dependency(target)

    @property
    def delays(self) -> Quantity:
        return self._steps * self._dt

    def before_run(self, run_namespace: dict[str, Any]) -> None:
        if self.clock.dt != self._dt:
            raise ParameterError(
                f"{self.name} counts its delays in steps of {self._dt}. Set dt before making it."
            )
        super().before_run(run_namespace)


def delay_steps(delays: Quantity, dt: Quantity) -> np.ndarray:
    """Delays as the nearest whole numbers of steps. Half a step is rounded up."""
    return np.floor(np.asarray(delays) / float(dt) + (0.5 + 1e-9)).astype(np.int64)


def _check_receiver(target: Group, receive: str) -> None:
    equations = getattr(target, "source", target).equations  # A subgroup has its parent's.
    if receive not in equations.names:
        raise unknown(f"variable of {target.name}", receive, equations.names)
    if receive not in equations.parameter_names or equations[receive].flags:
        raise ParameterError(
            f"{receive} is set by the coupling, so declare it as `{receive} : unit`, "
            "with no equation and no flag."
        )


def _checked_weights(weights: ArrayLike, shape: tuple[int, int]) -> np.ndarray:
    if not have_same_dimensions(weights, 1):
        raise ParameterError('weights take no unit. Put it in the expression: send="g*v".')
    if np.shape(weights) != shape:
        raise ParameterError(
            f"weights must have the shape (targets, sources) = {shape}, not {np.shape(weights)}."
        )
    weights = np.asarray(weights, dtype=float)
    if not np.isfinite(weights).all():
        raise ParameterError("weights must be finite.")
    return weights


def _checked_steps(delays: Quantity, weights: np.ndarray, dt: Quantity) -> np.ndarray:
    """The delay of each link in steps, and 0 where there is no link."""
    if not isinstance(delays, Quantity) or not have_same_dimensions(delays, second):
        raise ParameterError("delays need a unit of time, such as ms.")
    if delays.shape not in ((), weights.shape):
        raise ParameterError(
            f"delays must be one time or have the shape {weights.shape}, not {delays.shape}."
        )
    linked = weights != 0
    seconds = np.where(linked, np.asarray(delays), 0)
    if not (np.abs(seconds) < 2**31 * float(dt)).all():
        raise ParameterError("delays must be finite, and shorter than 2**31 steps.")
    steps = delay_steps(seconds, dt)
    for p, q in np.argwhere(linked & (steps < 1)):
        raise ParameterError(
            f"delays[{p}, {q}] is {seconds[p, q] * 1000:g} ms, which rounds to less than one step "
            f"of {float(dt) * 1000:g} ms. Lengthen it, shorten dt, or make its weight zero."
        )
    return steps
