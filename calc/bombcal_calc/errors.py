"""The one error that calc raises for bad input."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the cure.

    `field` is the name of the input to correct, where one is to blame.
    """

    def __init__(self, *args: object, field: str = "") -> None:
        super().__init__(*args)
        self.field = field
