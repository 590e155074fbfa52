"""The five models side by side. This is new work, and reproduces no published figure."""

from cortisync.reproduce.harness import Paper

PAPER = Paper(
    name="comparison",
    authors="The papers side by side",
    topic="Zero lag despite delays",
    citation="New work with the five models. It reproduces no published figure.",
    caveat="New work, not a published figure. The Li, Wilson and Mougeot models are calibrated "
    "reconstructions, and most of these delays lie outside what any of the papers ran.",
)
