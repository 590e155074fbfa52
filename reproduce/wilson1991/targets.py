"""What the seven weights were fitted to, and the claims that are therefore no evidence."""

from brian2 import ms

from cortisync.reproduce.harness import Target
from cortisync.reproduce.wilson1991.protocol import COHERENT, GAMMA, INCOHERENT, STRONG, ZERO_LAG

TARGETS = (
    Target("frequency", GAMMA, claims=("W1",)),
    Target("M", (STRONG, None), claims=("W1",)),
    Target("coherence", (COHERENT, None), claims=("W2",)),
    # W15 says again that the lag is zero, of the last three quarters of the trial.
    Target("lag", (None, ZERO_LAG * ms), claims=("W2", "W15")),
    Target("cut_coherence", (None, INCOHERENT), claims=("W10",)),
    Target("cut_M", (STRONG, None), claims=("W10",)),
)
