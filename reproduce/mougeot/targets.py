"""What the callosal weight and the timing of the stimulus are fitted to: Figure 2's two ends."""

from cortisync.reproduce.harness import Target
from cortisync.reproduce.mougeot.measures import STRONG

# M9 is the run of M1, and M3 compares it with that of M2.
TARGETS = (
    Target("synchronous_share", (1, None), claims=("M1", "M3", "M9")),
    Target("memoryless_peak", (None, STRONG), claims=("M2", "M3")),
)
