"""Schemas, and their declarations as data."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NoReturn

from . import _native
from ._errors import from_json, warn
from ._printed import Printed, with_text


@dataclass(frozen=True, kw_only=True)
class Attribute:
    """An attribute of an entity, as last redeclared."""

    name: str
    kind: Literal["explicit", "derived", "inverse"]
    type: str
    """In EXPRESS, such as "SET [1:?] OF IfcProduct"."""
    optional: bool
    entity: str
    """The entity that declares it."""
    index: int | None
    """Its position in an instance, counted from 0. None if a file has no place for it."""
    inverts: str | None
    """For an inverse attribute, the attribute that it follows backwards."""
    expression: str | None
    """For a derived attribute, its EXPRESS expression."""


@dataclass(frozen=True, kw_only=True)
class Rule:
    """A rule of a declaration or of its supertypes."""

    name: str
    """`Declarer.Label`."""
    kind: str
    """One of "where", "unique", "combination" and "global"."""
    text: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Declaration(Printed):
    """An entity, type, function, procedure, rule or constant. It prints as `sdai explain` does.

    The tuples that do not apply to its kind are empty.
    """

    name: str
    kind: Literal["entity", "type", "function", "procedure", "rule", "constant"]
    text: str
    """Its EXPRESS text."""
    remarks: tuple[str, ...]
    abstract: bool
    supertypes: tuple[str, ...]
    """All of them, nearest first."""
    subtypes: tuple[str, ...]
    """Only the direct ones."""
    attributes: tuple[Attribute, ...]
    """The inherited ones too."""
    members: tuple[str, ...]
    """The items of an enumeration, or the entities and types that a select allows."""
    rules: tuple[Rule, ...]

    def __repr__(self) -> str:
        return f"<sdai.Declaration {self.kind} {self.name}>"


class Schema:
    """An EXPRESS schema. `schema["IfcWall"]` gives a declaration, whatever the case of the name.

    Create one from the name of an installed schema, such as "ifc4", or from the path of an EXPRESS
    file. If you read many files of one schema, pass the same Schema to `sdai.open` each time.
    """

    __slots__ = ("_loaded",)
    _loaded: _native.Schema

    def __init__(self, name_or_path: str | os.PathLike[str], /) -> None:
        self._loaded, note = _native.Schema.find(name_or_path)
        warn(note)

    @staticmethod
    def parse(text: str, /) -> "Schema":
        """The schema that an EXPRESS text declares."""
        return schema_from(_native.Schema.parse(text))

    @property
    def name(self) -> str:
        """The name after SCHEMA."""
        return self._loaded.name()

    @property
    def edition(self) -> int | None:
        """The edition, for a published schema whose editions share a name."""
        return self._loaded.edition()

    @property
    def entities(self) -> tuple[str, ...]:
        """The names of the entities."""
        return tuple(self._loaded.entities())

    @property
    def types(self) -> tuple[str, ...]:
        """The names of the defined types, with the enumerations and selects."""
        return tuple(self._loaded.types())

    @property
    def rules(self) -> tuple[str, ...]:
        """The names of the global rules."""
        return tuple(self._loaded.rules())

    def __contains__(self, name: str) -> bool:
        return self._loaded.declares(name)

    def __getitem__(self, name: str) -> Declaration:
        text, explanation = self._loaded.explain(name)
        found = json.loads(text)
        attributes = tuple(
            from_json(Attribute, it, index=it["position"] and it["position"] - 1, inverts=it["for"])
            for it in found["attributes"]
        )
        declaration = from_json(
            Declaration,
            found,
            text=found["declaration"],
            attributes=attributes,
            rules=tuple(from_json(Rule, rule, name=rule["rule"]) for rule in found["rules"]),
        )
        return with_text(explanation, declaration)

    def __iter__(self) -> NoReturn:
        raise TypeError("iterate over a schema's `entities`, `types` or `rules`")

    def __repr__(self) -> str:
        return f"<sdai.Schema {self.name}>"


def schema_from(loaded: _native.Schema) -> Schema:
    schema = Schema.__new__(Schema)
    schema._loaded = loaded
    return schema


def fetch_schema(
    name: str, *, mirror: str | None = None, timeout: float = 120, force: bool = False
) -> Path:
    """Downloads a published schema, such as "ifc4" or "ap242", and returns the path of its file.

    This does what `sdai schema fetch` does, so `sdai.open` then finds the schema. A schema that is
    already installed is not downloaded again. No other call uses the network for a schema.

    `mirror` is the server to use, and `timeout` is in seconds. `force` overwrites an installed file
    of the same name that has a different text.
    """
    return _native.fetch_schema(name, mirror, timeout, force)
