"""The published figures and claims, and the command that regenerates them."""
