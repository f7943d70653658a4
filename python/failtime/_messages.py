"""Errors and warnings."""

import inspect
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

from . import _native


@dataclass(frozen=True)
class Message:
    """An error or a warning. Without a place, its line is 0."""

    is_error: bool
    text: str
    hint: str
    file: str
    line: int
    column: int
    display: str

    def __str__(self) -> str:
        return self.display.rstrip()


class Error(Exception):
    """failtime has no answer."""

    messages: tuple[Message, ...] = ()


class InputError(Error, ValueError):
    """The model or an argument is wrong."""


class LimitError(Error):
    """The answer is out of reach of the methods, the time or the memory."""


class InternalError(Error):
    """A fault of failtime, which says nothing about the model."""


class ModelWarning(UserWarning):
    """Something in a model, or in a question, may not be what was meant."""


def copy_of(each: _native.Message) -> Message:
    return Message(each.is_error, each.text, each.hint, each.file, each.line, each.column, each.display)


def error(cause: int, found: Sequence[_native.Message]) -> Error:
    messages = tuple(map(copy_of, found))
    raised = (InputError, LimitError, InternalError)[cause]("\n".join(map(str, messages)))
    raised.messages = messages
    return raised


def callers_level() -> int:
    """The `stacklevel` at which a warning comes from the user's line."""
    level, frame = 0, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    return level


def warn(found: Sequence[_native.Message]) -> None:
    for text in dict.fromkeys(each.display.rstrip() for each in found):
        warnings.warn(text, ModelWarning, stacklevel=callers_level())
