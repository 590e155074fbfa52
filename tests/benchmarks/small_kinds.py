"""The networks of `kinds.py` with a fifth of the cells, and what ten times the synapses cost."""

from brian2 import second

from .kinds import KINDS, Kind, compared
from .scaling import ABOUT_TEN
from .table import Row
from .timing import time_cortisync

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
        models = (Kind(kind=kind, size=n, duration=0.5 * second) for n in (size // 2, 5 * size))
        times = (time_cortisync(each).seconds for each in models)
        work = f"{kind}, size {5 * size:,}"
        yield Row(work, "A tenth of the synapses", *times, "s", "", at_most=ABOUT_TEN)
