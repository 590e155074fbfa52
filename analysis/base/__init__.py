"""The plumbing that the models, the analysis and the command share. It imports none of them."""
