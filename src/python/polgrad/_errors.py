"""What the package raises and warns with."""

import inspect
import warnings


class InputError(ValueError):
    """Some input cannot be used. The message names the place and the cause."""

    __module__ = "polgrad"


class RunError(RuntimeError):
    """The input was valid, but the work could not be done."""

    __module__ = "polgrad"


class PolgradWarning(UserWarning):
    """Something is legal but probably not meant, or a figure cannot be trusted."""

    __module__ = "polgrad"


def warn(text: str) -> None:
    """Warns at the caller's own line."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, PolgradWarning, stacklevel=level)
