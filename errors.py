"""The two ways in which a request ends without an answer. The command exits with 2 on both."""


class MalliavinError(Exception):
    """Its message names the thing, the broken condition and the next step."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows this instead of our frames, which would say nothing about the input."""
        return [f"{type(self).__name__}: {self}"]


class InputError(MalliavinError, ValueError):
    """A spec, an expression, an option or a file is at fault."""


class Refusal(MalliavinError):
    """The input is sound, but the method asked for cannot be shown to give the right number."""

    def __init__(self, message: str, greek: str | None = None) -> None:
        super().__init__(message)
        self.greek = greek  # the label of the one Greek that is refused, where the others might not be
