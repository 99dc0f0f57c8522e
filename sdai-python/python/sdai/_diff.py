"""The result of comparing two models."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ._native import Instance
from ._printed import Printed, with_text


@dataclass(frozen=True, kw_only=True)
class AttributeChange:
    """An attribute with different values in two models."""

    name: str
    before: Any
    after: Any


@dataclass(frozen=True, kw_only=True)
class Change:
    """An instance that both models have, with other values or of another entity."""

    before: Instance
    after: Instance
    attributes: tuple[AttributeChange, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Difference(Printed):
    """What `sdai.diff` found. It prints as the command does, and is false if the models agree."""

    removed: tuple[Instance, ...]
    """The instances that only the first model has."""
    added: tuple[Instance, ...]
    """The instances that only the second model has."""
    changed: tuple[Change, ...]

    def __bool__(self) -> bool:
        return bool(self.removed or self.added or self.changed)

    def __repr__(self) -> str:
        counts = map(len, (self.removed, self.added, self.changed))
        return "<sdai.Difference: {} removed, {} added, {} changed>".format(*counts)


def difference_from(
    removed: tuple[Instance, ...],
    added: tuple[Instance, ...],
    changed: Iterable[tuple[Instance, Instance, Iterable[tuple[str, Any, Any]]]],
    text: str,
) -> Difference:
    changes = []
    for before, after, values in changed:
        attributes = (
            AttributeChange(name=name, before=old, after=new) for name, old, new in values
        )
        changes.append(Change(before=before, after=after, attributes=tuple(attributes)))
    return with_text(text, Difference(removed=removed, added=added, changed=tuple(changes)))
