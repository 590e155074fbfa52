"""A small run of each built-in class."""

from brian2 import ms

from cortisync.models import wells2006

MINIATURES = [
    wells2006.Chain(kind="bandpass", columns=2, record=("spikes", "u"), duration=300 * ms),
]
