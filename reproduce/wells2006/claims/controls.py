"""Chains that lack one of the paper's mechanisms."""

from dataclasses import replace

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import Control


def all_pass(chain: Chain) -> Chain:
    """L-IV gets the threshold of the other kernels, so that a single pulse fires it."""
    return replace(chain, theta_0_highpass=chain.theta_0, theta_0_beta=chain.theta_0)


ALL_PASS = Control("an all-pass L-IV", all_pass)
NO_LINKING = Control("no linking", {"V_l": 0})
NO_INHIBITION = Control("no inhibition", {"V_fi": 0})
NO_FEEDBACK = Control("no feedback from L-VI", {"w_VI_IV": 0})
NO_N45 = Control("no inhibition by N45", {"w_N45": 0})
NO_REFRACTORINESS = Control("no refractoriness", {"V_s": 0})
