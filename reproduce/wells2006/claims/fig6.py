"""What the paper says of Figure 6."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.models import simulate
from cortisync.reproduce.harness import Claim, Control
from cortisync.reproduce.wells2006 import BROKE_TIES, CHOSE_THE_RULE
from cortisync.reproduce.wells2006.claims.checks import count, exact, given, median, totals
from cortisync.reproduce.wells2006.claims.controls import NO_FEEDBACK, NO_INHIBITION
from cortisync.reproduce.wells2006.measures import Neurons, nth, packets
from cortisync.reproduce.wells2006.protocol import driven, packeting

EQUAL_PERIODS = Control(
    "equal input periods",
    rerun=lambda chain, seed: simulate(driven(packeting(chain), [21] * 4), seed),
)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    N = Neurons.of(data)
    slow, fast, out = N.together(1, 2), N.together(3, 4), N[26]
    end = nth(N[5], 0)  # N5 ends the first packet.
    first, later = out[out < end], out[out > end + 21]
    locked = np.isin(slow[4:][slow[4:] < end], out + 1)
    yield Claim(
        "T17-T28",
        "Section 3.1.2 gives the spike times and periods of the first two packets.",
        [
            exact("T17: first spike of N3–N4", nth(fast, 0), 42),
            exact("T18: fourth spike of N3–N4", nth(fast, 3), 105),
            exact("T19: first spike of N1–N2", nth(slow, 0), 44),
            exact("T20: fourth spike of N1–N2", nth(slow, 3), 109),
            exact("T21: first output", nth(out, 0), 45),
            count("T22: further N1–N2 spikes 1 ms after L-VI", locked.sum(), 7),
            exact("T23: N1–N2 are re-triggered", nth(slow[slow < end], -1), 264),
            exact("T24: closing dipulse of N1", nth(np.diff(N[1][N[1] <= end]), -1), 11),
            exact("T25: closing dipulse of N3", nth(np.diff(N[3][N[3] <= end]), -1), 13),
            exact("T26: output period in packet 1", median(np.diff(first)), 21),
            exact("T27: output period as packet 2 starts", nth(np.diff(later), 0), 22),
            exact("T28: the 21 ms period returns", nth(later[1:][np.diff(later) == 21], 0), 486),
            *totals(N),
        ],
        controls=[NO_FEEDBACK, NO_INHIBITION],
        cause="undetermined",
        note=f"{CHOSE_THE_RULE} In T22, the last two of the seven spikes are caused by linking "
        "from N3–N4 before L-VI fires. The authors may have counted them from a plot.",
    )
    found = packets(out, 2 * 22)
    packet_ends = [packet[-1] for packet in found[:-1]]
    unanswered = sum(not np.any(np.abs(N[n] - t) <= 5) for n in (5, 10, 15) for t in packet_ends)
    yield Claim(
        "P3",
        "There are three packets, and N5, N10 and N15 fire when one ends.",
        [
            count("Number of packets", len(found), 3),
            count(
                "Packet ends that N5, N10 or N15 misses by over 5 ms",
                given(packet_ends, unanswered),
                0,
            ),
        ],
        controls=[NO_INHIBITION, EQUAL_PERIODS],
        note=BROKE_TIES,
    )
