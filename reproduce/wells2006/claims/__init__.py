"""The claims of Wells, Lu & Montoya: a file for each figure or topic."""
