"""Random wiring with a fixed number of inputs per cell and Gaussian delays (sections 2 and 8)."""

import numpy as np
from numpy.typing import ArrayLike


def random_inputs(
    rng: np.random.Generator,
    sources: np.ndarray,
    targets: np.ndarray,
    inputs: int,
    delays: ArrayLike,
    spread: float = 0,
    *,
    from_itself: bool = True,
) -> np.ndarray:
    """Give each target `inputs` different sources from the same side and network.

    `sources` and `targets` are cell numbers over (side, network, position). The mean `delays`, one
    or one per side, and their `spread` are in steps. A delay is rounded, and is at least one step.
    The result has three rows: the source, target and delay of each synapse.
    """
    chosen = np.empty((*targets.shape, inputs), dtype=int)
    for side, network, position in np.ndindex(targets.shape):
        pool = (
            sources[side, network] if from_itself else np.delete(sources[side, network], position)
        )
        chosen[side, network, position] = rng.choice(pool, inputs, replace=False)
    drawn = rng.normal(np.reshape(delays, (-1, 1, 1, 1)), spread, chosen.shape)
    steps = np.rint(drawn).clip(min=1).astype(int)
    return np.stack([chosen.ravel(), targets.repeat(inputs), steps.ravel()])
