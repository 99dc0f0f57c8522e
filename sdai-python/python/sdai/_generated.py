"""What the output of `sdai compile --language python` imports.

Users check that output in, so `v1`, `Entity` and `Value` must keep their meaning.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from ._native import Instance
from ._values import EntityValue, TypedValue

_T_co = TypeVar("_T_co", covariant=True)

if TYPE_CHECKING:

    class Entity(Instance):  # type: ignore[misc]
        # A type checker takes any name for an attribute while these are methods.
        __getattr__: None  # type: ignore[assignment, misc]
        __setattr__: None  # type: ignore[assignment, misc]

    class Value(TypedValue[_T_co]):
        def __init__(self, value: _T_co, /) -> None: ...


class Declared(type):
    """The class of a generated class, which only stands for a name in the schema.

    Models never make objects of such a class, so `isinstance` asks the object for its type.
    """

    _express_name: str
    _is_entity: bool

    def __instancecheck__(cls, value: object) -> bool:
        if isinstance(value, Instance | EntityValue):
            return cls._is_entity and value.is_a(cls._express_name)
        return (
            not cls._is_entity and isinstance(value, TypedValue) and value.is_a(cls._express_name)
        )

    def __call__(cls, *values: object, **named: object) -> TypedValue[object]:
        if cls._is_entity:
            raise TypeError(f"create an instance with model.create_entity({cls.__name__}, ...)")
        return TypedValue(cls._express_name, *values, **named)


def v1(
    namespace: dict[str, Any],
    entities: Mapping[str, str],
    values: Mapping[str, str],
    aliases: Mapping[str, str],
) -> None:
    """Fills a generated module. Each mapping leads from Python's names to the schema's."""
    module = namespace["__name__"]
    for is_entity, names in (True, entities), (False, values):
        for name, express_name in names.items():
            members = {"_express_name": express_name, "_is_entity": is_entity, "__module__": module}
            namespace[name] = Declared(name, (), members)
    # Enumerations and selects serve only in annotations.
    namespace.update(dict.fromkeys(aliases, object))


def express_name(entity: str | type) -> str:
    """The name of an entity that is given by name or by its generated class."""
    if isinstance(entity, str):
        return entity
    if isinstance(entity, Declared):
        return entity._express_name
    raise TypeError(f"expected the name of an entity or its generated class, found {entity!r}")
