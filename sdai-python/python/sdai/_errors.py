"""Exceptions, warnings, and what reading or writing a file found."""

import json
import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from types import FrameType
from typing import Any, Literal, TypeVar

_T = TypeVar("_T")


@dataclass(frozen=True, kw_only=True)
class Diagnostic:
    """Something that reading found at one place in a file."""

    severity: Literal["error", "warning"]
    code: str
    """The kind of diagnostic, such as "bad-value". It stays the same between releases."""
    message: str
    file: str
    line: int
    column: int

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}"
        return f"{self.severity}[{self.code}]: {self.message} ({place})"


class DataWarning(UserWarning):
    """A call has worked, but its input has faults or its result may mislead."""


class Error(RuntimeError):
    """The base of this module's exceptions.

    The call that raised it has changed nothing, unless the code is "TR_EAB": an interrupted commit
    may have been stored.
    """

    code: str = "SY_ERR"
    """The error code of ISO 10303-22, such as "EI_NEXS"."""


class NotFoundError(Error, LookupError):
    """There is no such instance, entity, rule, model or repository."""


class InvalidAttributeError(Error, AttributeError):
    """The instance has no such attribute, or the attribute cannot be set."""


class InvalidTypeError(Error, TypeError):
    """A value is not of the type that the schema asks for."""


class InvalidValueError(Error, ValueError):
    """A value or an expression cannot be used, such as a real that is not finite."""


class SchemaError(Error):
    """A schema cannot be found or fetched, has errors, or is not the right one."""


class ReadError(Error):
    """A file is not an exchange file, exceeds a limit, or cannot be read without loss."""

    diagnostics: tuple[Diagnostic, ...] = ()
    """What reading had found when it gave up."""


class ConflictError(Error):
    """A transaction conflicts with that of another writer or thread. Run it again."""


_CLASSES: dict[str, type[Error]] = {
    "AT_NDEF": InvalidAttributeError,
    "AT_NVLD": InvalidAttributeError,
    "ED_NDEF": NotFoundError,
    "ED_NDEQ": SchemaError,
    "ED_NVLD": InvalidValueError,
    "EI_NEXS": NotFoundError,
    "EX_NSUP": InvalidValueError,
    "MO_NDEQ": SchemaError,
    "MO_NEXS": NotFoundError,
    "RP_NEXS": NotFoundError,
    "RU_NDEF": NotFoundError,
    "SD_NDEF": SchemaError,
    "TR_NAVL": ConflictError,
    "VA_NVLD": InvalidValueError,
    "VT_NVLD": InvalidTypeError,
}


def exception(code: str, message: str, diagnostics: str | None = None) -> Error:
    """The exception for an error code. A file that was refused comes with its diagnostics."""
    if diagnostics is None:
        error = _CLASSES.get(code, Error)(message)
    else:
        error = ReadError(message.replace("a recovering read", "`recover=True`"))
        error.diagnostics = diagnostics_from(diagnostics)
    error.code = code
    return error


def from_json(cls: type[_T], value: Mapping[str, Any], **converted: object) -> _T:
    """A dataclass whose other fields are the members of a JSON object, with lists as tuples."""
    names = [field.name for field in fields(cls)]  # type: ignore[arg-type]
    given = {name: value[name] for name in names if name not in converted}
    frozen = {name: tuple(it) if isinstance(it, list) else it for name, it in given.items()}
    return cls(**frozen, **converted)


def diagnostics_from(text: str) -> tuple[Diagnostic, ...]:
    return tuple(from_json(Diagnostic, value) for value in json.loads(text))


def warn(*messages: str | None) -> None:
    """Gives each message as a warning about the user's own line of code."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in filter(None, messages):
        warnings.warn(message, DataWarning, stacklevel=level)


def warn_of(diagnostics: Iterable[Diagnostic]) -> None:
    """Gives one warning for each kind of diagnostic."""
    kinds: dict[str, list[Diagnostic]] = {}
    for diagnostic in diagnostics:
        kinds.setdefault(diagnostic.code, []).append(diagnostic)
    for first, *others in kinds.values():
        warn(f"{first}, and more of this kind" if others else str(first))
