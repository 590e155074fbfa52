"""Random wiring with a fixed number of inputs per cell and Gaussian delays (sections 2 and 8)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Projection(NamedTuple):
    """The source, target and delay in steps of each synapse."""

    sources: np.ndarray
    targets: np.ndarray
    delays: np.ndarray


def random_projection(
    rng: np.random.Generator,
    sources: np.ndarray,
    targets: np.ndarray,
    inputs: int,
    delays: ArrayLike,
    spread: float,
    *,
    from_itself: bool = True,
) -> Projection:
    """Give each target `inputs` different sources from the same side and network.

    `sources` and `targets` are cell numbers over (side, network, position). The mean `delays`, one
    or one per side, and their `spread` are in steps. A delay is rounded, and is at least one step.
    """
    chosen = np.empty((*targets.shape, inputs), dtype=int)
    for side, network, position in np.ndindex(targets.shape):
        pool = (
            sources[side, network] if from_itself else np.delete(sources[side, network], position)
        )
        chosen[side, network, position] = rng.choice(pool, inputs, replace=False)
    drawn = rng.normal(np.reshape(delays, (-1, 1, 1, 1)), spread, chosen.shape)
    steps = np.rint(drawn).clip(min=1).astype(int)
    return Projection(chosen.ravel(), targets.repeat(inputs), steps.ravel())
