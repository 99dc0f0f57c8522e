"""Results that print as the command does."""

from typing import TypeVar


class Printed:
    """The base of such a dataclass. Its text is no field, so `asdict` and data frames omit it."""

    def __str__(self) -> str:
        # A copy that `dataclasses.replace` has made has no text.
        return str(vars(self).get("_text", vars(self)))


_P = TypeVar("_P", bound=Printed)


def with_text(text: str, result: _P) -> _P:
    vars(result)["_text"] = text.rstrip()
    return result
