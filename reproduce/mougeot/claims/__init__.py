"""The claims of Mougeot: a file for each figure or topic."""
