"""The one error that calc raises for bad input."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the cure."""
