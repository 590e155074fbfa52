"""The networks of `kinds.py` with a fifth of the cells, and what ten times the synapses cost."""

from .kinds import KINDS, compared
from .scaling import ABOUT_TEN
from .table import Row

#: In these, each cell has as many synapses whatever the size.
GROWING = (
    "Every weight and delay different",
    "Gap junctions",
    "STDP from 1,000 Poisson fibres",
    "Clock-driven synapses",
)


def rows():
    for kind, (_, size, seconds, _) in KINDS.items():
        if size > 2:
            yield compared(kind, size // 5, seconds)
    for kind in GROWING:
        size = KINDS[kind][1]
        small, large = (compared(kind, n, 0.5) for n in (size // 2, 5 * size))
        work, plain = f"{kind}, size {5 * size:,}", f"{large.theirs / small.theirs:.3g} in Brian2"
        times = small.ours, large.ours
        yield Row(work, "A tenth of the synapses", *times, "s", plain, at_most=ABOUT_TEN)
