"""Values that have a type's name, but are not instances of a model."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import Any, Generic, TypeVar, overload

from ._errors import exception
from ._native import Instance

_T_co = TypeVar("_T_co", covariant=True)


class _Named:
    """Offers the methods of an instance, as IfcOpenShell's values do. It never changes."""

    __slots__ = ("_kinds", "_names", "_schema", "_type", "_values")

    def __init__(
        self,
        schema: str,
        type: str,
        kinds: Sequence[str],
        names: Sequence[str],
        values: tuple[Any, ...],
    ) -> None:
        self._schema, self._type, self._kinds = schema, type, kinds
        self._names, self._values = names, values

    def id(self) -> int:
        """Always 0, since a file gives the value no number."""
        return 0

    @overload
    def is_a(self, name: bool = False, /) -> str: ...
    @overload
    def is_a(self, name: str, /) -> bool: ...
    def is_a(self, name: str | bool = False, /) -> str | bool:
        """The name of the value's type, or whether the value is of the type that you name."""
        if isinstance(name, bool):
            return f"{self._schema.upper()}.{self._type}" if name and self._schema else self._type
        return name.lower() in map(str.lower, (self._type, *self._kinds))

    def attribute_name(self, index: int, /) -> str:
        """The name of the attribute at a position, counted from 0."""
        return self._names[index]

    def get_info(
        self,
        include_identifier: bool = True,
        recursive: bool = False,
        return_type: Callable[[Iterable[tuple[str, Any]]], Any] | None = None,
        ignore: Container[str] | None = None,
    ) -> dict[str, Any]:
        """The value as a dict, in the form of `Instance.get_info`."""
        info = {"id": 0, "type": self._type, **dict(zip(self._names, self._values, strict=True))}
        return finish_info(info, include_identifier, recursive, return_type, ignore)

    def __getitem__(self, index: int) -> Any:
        return self._values[index]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Named):
            return NotImplemented
        return self._type.lower() == other._type.lower() and self._values == other._values

    def __hash__(self) -> int:
        return hash(self._values)

    def __repr__(self) -> str:
        return f"{self._type}({', '.join(map(repr, self._values))})"


class TypedValue(_Named, Generic[_T_co]):
    """A value in a SELECT, with the name of its defined type: `TypedValue("IfcLabel", "North")`.

    It cannot be changed, and it compares and sorts as its value does. `Model.create_entity` checks
    the name and the value at once. This constructor leaves that until you assign the result.
    """

    __slots__ = ()

    def __init__(self, type: str, value: _T_co) -> None:
        content = tuple(value) if isinstance(value, list) else value
        super().__init__("", type, (), ("wrappedValue",), (content,))

    @property
    def wrappedValue(self) -> _T_co:
        """The value without its type's name."""
        value: _T_co = self._values[0]
        return value

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _Named):
            return super().__eq__(other)
        return self.wrappedValue == other

    def __hash__(self) -> int:
        return hash(self.wrappedValue)

    def __lt__(self, other: object) -> bool:
        return bool(_plain(self) < _plain(other))

    def __le__(self, other: object) -> bool:
        return bool(_plain(self) <= _plain(other))

    def __gt__(self, other: object) -> bool:
        return bool(_plain(self) > _plain(other))

    def __ge__(self, other: object) -> bool:
        return bool(_plain(self) >= _plain(other))


def _plain(value: object) -> Any:
    return value.wrappedValue if isinstance(value, TypedValue) else value


class EntityValue(_Named):
    """An instance that a derived attribute has constructed, and that is in no model.

    You can read its explicit attributes, but you cannot change it or assign it to an attribute.
    Only the library creates one.
    """

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        # Unpickling looks for special methods before the slots are filled.
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._names:
            raise exception("AT_NDEF", f"this {self._type} has no explicit attribute `{name}`")
        return self._values[self._names.index(name)]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._names]


def typed_value(schema: str, type: str, kinds: tuple[str, ...], value: object) -> TypedValue[Any]:
    """A typed value that also knows the types that its own is defined as."""
    typed = TypedValue(type, value)
    typed._schema, typed._kinds = schema, kinds
    return typed


def finish_info(
    info: dict[str, Any],
    include_identifier: bool,
    recursive: bool,
    return_type: Callable[[Iterable[tuple[str, Any]]], Any] | None,
    ignore: Container[str] | None,
) -> dict[str, Any]:
    """Applies the options of `get_info`."""

    def expanded(value: object) -> object:
        if isinstance(value, tuple):
            return tuple(map(expanded, value))
        if isinstance(value, Instance | _Named):
            return value.get_info(include_identifier, True, return_type, ignore)
        return value

    if not include_identifier:
        del info["id"]
    if ignore is not None:
        kept = ("id", "type")
        info = {name: value for name, value in info.items() if name in kept or name not in ignore}
    if recursive:
        info = {name: expanded(value) for name, value in info.items()}
    return info if return_type is None else return_type(iter(info.items()))
