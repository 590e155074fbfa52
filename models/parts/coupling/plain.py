"""The plain form: a delay line and summed Synapses, for any weights and delays."""

import numpy as np
from brian2 import BrianObject

from .wiring import SEND_SLOT, Wiring


def plain_form(wiring: Wiring) -> list[BrianObject]:
    """The objects of the plain form. The first has the variable `sent`, which the source fills.

    The line has a layer for each step of delay, with a tap per source. At the start of a step,
    tap (d - 1) * width + q holds what source q sent d steps ago.
    """
    width = wiring.weights.shape[1]
    taps = np.arange(wiring.depth * width)
    line = wiring.group("line", len(taps), "sent", "past")

    # Each layer takes over from the one before. The source then overwrites the first.
    shift = wiring.synapses("shift", line, line, f"sent_post = past_pre : {wiring.unit} (summed)")
    shift.connect(i=(taps - width) % len(taps), j=taps)
    (updater,) = shift.summed_updaters.values()
    updater.when, updater.order = SEND_SLOT, -1
    line.run_regularly("past = sent", when=SEND_SLOT, order=1, name=f"{wiring.name}_advance")

    # In the order of the sources, no sum has to wait for the addition before it.
    q, p = np.nonzero(wiring.weights.T)
    if not q.size:  # Brian2 cannot run Synapses that have none.
        q = p = np.zeros(1, dtype=int)
    delivery = wiring.delivery(line, "link_weight*past_pre", "link_weight : 1 (constant)")
    delivery.connect(i=np.maximum(wiring.steps[p, q] - 1, 0) * width + q, j=p)
    delivery.link_weight = wiring.weights[p, q]
    return [line, shift, delivery]
