"""The paper's difference equations, directly in NumPy."""

import numpy as np
from brian2 import ms


def steps(time):
    return np.rint(np.asarray(time / ms)).astype(int)


def stimulus(model, onset, size):
    """`onset` is one step or one for each side, and the cells on the left come first."""
    t = np.arange(steps(model.duration))[:, None] - np.repeat(onset, size // np.size(onset))
    on = (t >= 0) & (t % steps(model.period) < steps(model.on_time))
    return on.astype(float)


def layer(model, below, inputs, recurrent=()):
    """X, V and m over (time, cell) as α goes to infinity, and how near V came to m.

    `inputs` from the states `below`, and `recurrent` ones, are (source, target, w, delay).
    """
    window, size = steps(model.window), 1 + max(target for _, target, _, _ in inputs)
    X, v, V, m = np.zeros((4, len(below) + 1, size))
    m[0] = model.m_0
    for t in range(len(below)):
        for states, synapses in ((below, inputs), (X, recurrent)):
            for j, i, w, delay in synapses:
                v[t, i] += w * states[t - delay, j] if t >= delay else 0
        V[t] = v[max(0, t - window + 1) : t + 1].sum(axis=0)
        V[t] /= window if model.integration == "mean" else 1
        X[t] = V[t] > m[t]
        m[t + 1] = (1 - model.beta) * m[t] + model.beta * X[t]
    return {"X": X[:-1], "V": V[:-1], "m": m[:-1], "margin": np.abs(V - m)[:-1].min()}


def pair(model):
    """The pair, wired by hand."""
    latency = np.broadcast_to(steps(model.latency), 2)
    if model.layer2 == "clamped":
        layer2 = {"X": stimulus(model, latency, 2), "margin": np.inf}
    else:
        optic = [(0, side, model.retina_weight, latency[side]) for side in (0, 1)]
        layer2 = layer(model, stimulus(model, 0, 1), optic)
    forward, across = steps(model.feedforward_delays), steps(model.callosal_delays)
    layer3 = layer(
        model,
        layer2["X"],
        [(side, side, model.feedforward_weight, forward[side]) for side in (0, 1)],
        [(1 - side, side, model.callosal_weight, across[side]) for side in (0, 1)],
    )
    return layer3 | {"margin": min(layer2["margin"], layer3["margin"])}
