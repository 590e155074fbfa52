"""The error for bad input."""


class ParameterError(ValueError):
    """A request that cannot be run as given. The message names the input and the fix."""
