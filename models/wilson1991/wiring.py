"""Pathways: who contacts whom, how strongly, and after what delay (section 2)."""

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from brian2 import DEFAULT_UNITS, NeuronGroup, Quantity, metre, nS, second
from scipy.spatial import KDTree

from ..engine.errors import ParameterError

#: Metres. Lattice points lie exactly on the rim of some radii, and rounding must not drop them.
SLACK = 1e-9


class Velocity(NamedTuple):
    """Conduction velocities: normal, then clipped to `bounds` times the mean."""

    mean: Quantity
    sd: Quantity
    bounds: np.ndarray

    def draw(self, count: int, rng: np.random.Generator) -> Quantity:
        drawn = rng.normal(float(self.mean), float(self.sd), count)
        return drawn.clip(*(self.bounds * float(self.mean))) * metre / second


@dataclass(frozen=True)
class Pathway:
    """Synapses from each cell of the group `source` onto all of `target` within `radius`.

    A spike opens the target's conductance g_<channel> to a peak of w. That is `weight` at
    distance zero, and falls off with distance unless the pathway has no `velocity`, as the input
    has none. With a `probability` below 1 only some pairs are connected, and their weight grows to
    make up for it. `rule(pre, post, rng)` gets the (x, y) of both ends of every pair in reach, and
    says which of them to connect. It leaves the weights as they are.

    The rest is Brian2 code. A spike runs `transmission` and then `on_pre`. The former is by default
    `a_<channel>_post += w/peak; b_<channel>_post += w/peak`.
    """

    source: str
    target: str
    channel: str
    radius: Quantity
    weight: Quantity
    velocity: Velocity | None = None
    equations: str = "w : siemens (constant)"
    on_pre: str = ""
    on_post: str | None = None
    probability: float = 1.0
    transmission: str | None = None
    rule: Callable[[Quantity, Quantity, np.random.Generator], np.ndarray] | None = None

    def __post_init__(self) -> None:
        if self.transmission:
            return
        if re.search(rf"\b[ab]_{self.channel}(_post)? *\+=", self.on_pre):
            raise ParameterError(
                f"on_pre opens g_{self.channel}, as the pathway's transmission has done already. "
                "Give those statements as `transmission`, which replaces the usual ones."
            )
        lines = re.split(r"[;\n]", f"{self.equations};{self.on_pre};{self.on_post}")
        for name in re.findall(r"\bd(?!w\b)(\w+)/dt", self.equations):
            if not any(re.match(rf"\s*(?!d?{name}\b)\w.*\b{name}\b", line) for line in lines):
                warnings.warn(
                    f"{name} never reaches {self.target}, since a spike transmits w alone. Give "
                    f'the pathway a transmission such as "a_{self.channel}_post += w*{name}/peak; '
                    f'b_{self.channel}_post += w*{name}/peak".',
                    stacklevel=3,
                )

    @property
    def longest_conduction(self) -> Quantity:
        if self.velocity is None:
            return 0 * second
        return self.radius / (self.velocity.mean * self.velocity.bounds[0])

    def pairs(
        self, sources: Quantity, targets: Quantity
    ) -> tuple[np.ndarray, np.ndarray, Quantity]:
        """The source, target and length of each synapse, given the cells' (x, y) positions."""
        found = KDTree(np.asarray(sources)).sparse_distance_matrix(
            KDTree(np.asarray(targets)), float(self.radius) + SLACK, output_type="ndarray"
        )
        if self.source == self.target:
            found = found[found["i"] != found["j"]]
        found = found[np.argsort(found["i"] * len(targets) + found["j"])]
        return found["i"], found["j"], found["v"] * metre

    def draw(
        self, sources: Quantity, targets: Quantity, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray, Quantity, Quantity]:
        """Those `pairs` that chance and the rule keep, and their weights at distance zero."""
        i, j, distance = self.pairs(sources, targets)
        kept = rng.random(len(i)) < self.probability if self.probability < 1 else i >= 0
        if self.rule:
            chosen = np.asarray(self.rule(sources[i], targets[j], rng))
            if chosen.dtype != bool or chosen.shape != i.shape:
                raise ParameterError(
                    "A pathway's rule must give True or False for each pair. For a probability p, "
                    "return rng.random(len(pre)) < p."
                )
            kept &= chosen
        w = np.ones(kept.sum()) * self.weight / self.probability
        if not np.any(w):
            # Brian2 cannot run empty Synapses, and leaving them out would mean another binary.
            return np.array([0, 0]), np.array([0, 1]), [0, 0] * metre, [0, 0] * nS
        return i[kept], j[kept], distance[kept], w

    def peak(self, target: NeuronGroup) -> dict[str, float]:
        """The constant `peak`: the maximum of a - b, with the time constants that `target` has."""
        if "peak" not in (self.transmission or "peak") + self.on_pre:
            return {}
        a, b = (f"{gate}_{self.channel}" for gate in "ab")
        try:
            rate_a, rate_b = (target.equations[x].expr.code.split(f"-{x}/") for x in (a, b))
            tau_close, tau_open = (
                eval(tau, dict(DEFAULT_UNITS), target.namespace) for _, tau in (rate_a, rate_b)
            )
        except (KeyError, ValueError, NameError, AttributeError):
            raise ParameterError(
                f"The channel {self.channel!r} needs d{a}/dt = -{a}/tau_close and d{b}/dt = "
                f"-{b}/tau_open in the equations of {self.target}, where both time constants are "
                "parameters. Add them, or give the pathway a transmission that names no peak."
            ) from None
        if (ratio := float(tau_open / tau_close)) >= 1:
            raise ParameterError(f"The channel {self.channel!r} must close slower than it opens.")
        return {"peak": (1 - ratio) * ratio ** (ratio / (1 - ratio))}


def grid(x: Quantity, y: Quantity) -> Quantity:
    """All (x, y) positions, column by column."""
    return (
        np.stack(np.meshgrid(np.asarray(x), np.asarray(y), indexing="ij"), -1).reshape(-1, 2)
        * metre
    )
