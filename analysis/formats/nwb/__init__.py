"""Neurodata Without Borders, in and out."""
