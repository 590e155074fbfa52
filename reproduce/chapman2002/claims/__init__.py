"""The claims of Chapman, Wright & Bourke: a file for each figure or topic."""
