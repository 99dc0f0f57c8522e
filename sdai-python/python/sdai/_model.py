"""Models, and the functions that make them."""

import operator
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypeVar, overload

from . import _native
from ._diff import Difference, difference_from
from ._errors import (
    Diagnostic,
    NotFoundError,
    diagnostics_from,
    exception,
    from_json,
    warn,
    warn_of,
)
from ._generated import express_name
from ._native import Instance
from ._report import Report, report_from
from ._schema import Schema, schema_from
from ._streams import Readable, Writable, reader, writer
from ._values import TypedValue

_Path = str | os.PathLike[str]
_Progress = Callable[[int, int | None], object]
_Entity = TypeVar("_Entity", bound=Instance)
_Self = TypeVar("_Self", bound="Model")
_T = TypeVar("_T")


@dataclass(frozen=True, kw_only=True)
class Header:
    """What a file says about itself. To change it, assign the result of `dataclasses.replace`."""

    description: tuple[str, ...]
    name: str
    time_stamp: str
    authors: tuple[str, ...]
    organizations: tuple[str, ...]
    preprocessor_version: str
    originating_system: str
    authorization: str
    schemas: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The most that `sdai.open` accepts. None keeps a default, which is far above real files."""

    nesting_depth: int | None = None
    """How deeply lists, typed values and scopes nest. More than 256 counts as 256."""
    token_length: int | None = None
    """The bytes in one string, binary or comment."""
    archive_expansion: int | None = None
    """The ratio of uncompressed to compressed size."""
    instance_shapes: int | None = None
    """The number of different combinations of entities and surplus values."""

    def __post_init__(self) -> None:
        for name, limit in asdict(self).items():
            if limit is not None:
                object.__setattr__(self, name, _count(f"`{name}`", limit))


class Model(_native.BaseModel):
    """The instances of a STEP or IFC file, in memory.

    `sdai.open` reads a model, and `Model("ifc4")` makes an empty one. The schema is a Schema, the
    name of an installed one, or the path of an EXPRESS file.

    Iterating gives all instances, and `model[15]` is `model.by_id(15)`. Wherever a method takes the
    name of an entity, case does not matter, and you can also pass a generated class.
    """

    __slots__ = ()

    def __new__(cls: type[_Self], schema: Schema | _Path) -> _Self:
        found = schema if isinstance(schema, Schema) else Schema(schema)
        return super().__new__(cls, _native.empty_model(found._loaded))

    @property
    def schema(self) -> str:
        """The name of the schema in upper case, without any addendum: "IFC4X3" for IFC4X3_ADD2."""
        return self._schema().release()

    @property
    def schema_identifier(self) -> str:
        """The whole name of the schema, in upper case."""
        return self._schema().name().upper()

    @property
    def schema_definition(self) -> Schema:
        """The schema itself, with its declarations."""
        return schema_from(self._schema())

    @property
    def header(self) -> Header:
        """The header that was read with the model, and is written with it."""
        return from_json(Header, _native.header(self))

    @header.setter
    def header(self, header: Header) -> None:
        if not isinstance(header, Header):
            raise TypeError(f"expected a Header, found {type(header).__name__}")
        _native.set_header(self, header)

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """What reading the file found, in file order."""
        return diagnostics_from(self._diagnostics())

    @overload
    def by_type(self, type: str, include_subtypes: bool = True) -> tuple[Instance, ...]: ...
    @overload
    def by_type(
        self, type: type[_Entity], include_subtypes: bool = True
    ) -> tuple[_Entity, ...]: ...
    def by_type(self, type: str | type, include_subtypes: bool = True) -> tuple[Instance, ...]:
        """The instances of an entity, in file order. "a+b" finds those that are of both."""
        return self._by_type(express_name(type), bool(include_subtypes))

    def by_id(self, id: int) -> Instance:
        """The instance that a file calls `#id`. Raises NotFoundError if there is none."""
        return self._by_id(id)

    def by_guid(self, guid: str) -> Instance:
        """The instance that has this text in a UNIQUE attribute, such as IFC's GlobalId.

        The `id` of a STEP product counts too. Raises NotFoundError if there is no such instance.
        If there are several, this warns, and returns the last.
        """
        found = self._by_key(guid)
        if not found:
            raise exception("EI_NEXS", f"no instance has the key {guid!r}")
        if len(found) > 1:
            warn(f"{len(found)} instances have the key {guid!r}, and the last one was taken")
        return found[-1]

    @overload
    def create_entity(self, type: str, *values: Any, **named: Any) -> Any: ...
    @overload
    def create_entity(self, type: type[_Entity], *values: Any, **named: Any) -> _Entity: ...
    def create_entity(self, type: str | type, *values: Any, **named: Any) -> Any:
        """Creates an instance from values in file order, or by name. The rest are unset.

        "a+b" creates a complex instance. The name of a defined type gives a TypedValue instead:
        `create_entity("IfcLabel", "North")`. Only the types of values are checked. Bounds, rules
        and required attributes are left to `validate`.
        """
        name = express_name(type)
        if not self._is_defined_type(name):
            return self._create(name, values, named)
        contents = [*values, *named.values()]
        if len(contents) != 1 or set(named) - {"wrappedValue"}:
            raise TypeError(f"{name} is a defined type, so it takes one value")
        return self._typed_value(name, contents[0])

    def remove(self, inst: Instance, *, cascade: bool = False) -> None:
        """Deletes an instance, and takes the references to it out of other instances.

        With `cascade`, what it refers to is deleted too, unless something else still uses that.
        """
        _native.remove(self, inst, bool(cascade))

    @overload
    def add(self, inst: _Entity) -> _Entity: ...
    @overload
    def add(self, inst: TypedValue[_T]) -> TypedValue[_T]: ...
    def add(self, inst: Instance | TypedValue[Any]) -> Instance | TypedValue[Any]:
        """Copies an instance of another model, with all that it refers to, and returns the copy.

        Nothing is copied twice, so instances that you add one by one share what they had in
        common. Values are copied as they are, even if the two models have different units.
        """
        return inst if isinstance(inst, TypedValue) else _native.add(self, inst)

    def traverse(
        self, inst: Instance, max_levels: int | None = None, breadth_first: bool = False
    ) -> tuple[Instance, ...]:
        """An instance and all that it refers to, each once.

        A positive `max_levels` limits how many references are followed in a row.
        """
        levels = max_levels if max_levels is not None and max_levels > 0 else None
        return _native.traverse(self, inst, levels, bool(breadth_first))

    @overload
    def get_inverse(
        self,
        inst: Instance,
        allow_duplicate: Literal[False] = False,
        with_attribute_indices: Literal[False] = False,
    ) -> set[Instance]: ...
    @overload
    def get_inverse(
        self,
        inst: Instance,
        allow_duplicate: Literal[True],
        with_attribute_indices: Literal[False] = False,
    ) -> tuple[Instance, ...]: ...
    @overload
    def get_inverse(
        self, inst: Instance, allow_duplicate: Literal[True], with_attribute_indices: Literal[True]
    ) -> list[tuple[Instance, int]]: ...
    def get_inverse(
        self, inst: Instance, allow_duplicate: bool = False, with_attribute_indices: bool = False
    ) -> set[Instance] | tuple[Instance, ...] | list[tuple[Instance, int]]:
        """The set of instances that refer to an instance.

        With `allow_duplicate`, the result is a tuple with an entry for each reference. If you add
        `with_attribute_indices`, each entry is a pair: the user, and its attribute's position.
        """
        if with_attribute_indices and not allow_duplicate:
            raise ValueError("with_attribute_indices needs allow_duplicate")
        references = _native.references_to(self, inst)
        if with_attribute_indices:
            return references
        users = tuple(user for user, _ in references)
        return users if allow_duplicate else set(users)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Groups the changes in a `with` block. If the block raises, they are all undone.

        Transactions nest. One that another thread begins waits for this one to end. If two threads
        would wait for each other, one of them gets ConflictError.

        For a model of a repository, the block begins by loading what other writers have stored,
        and ends by storing its own changes. If another writer has stored the model in between, the
        changes are undone and ConflictError is raised.
        """
        transaction = self._begin()
        try:
            yield
        except BaseException:
            self._end(transaction, False)
            raise
        self._end(transaction, True)

    def validate(
        self,
        *,
        rules: _Path | Iterable[_Path] = (),
        only_rules: str | Iterable[str] = (),
        skip_rules: str | Iterable[str] = (),
        kinds: str | Iterable[str] = (),
        as_written: bool = False,
        threads: int = 0,
        progress: _Progress | None = None,
    ) -> Report:
        """Checks every constraint of the schema.

        `rules` are EXPRESS files with rules of your own. `only_rules` and `skip_rules` choose
        rules by name, such as "IfcWall.CorrectPredefinedType", or "IfcWall" for all its rules.
        `kinds` chooses kinds of constraint, such as "where". `as_written` turns off the errata that
        correct known bugs in published rules. `threads` and `progress` are as for `sdai.open`.
        """
        checks = {
            "rules": _several(rules),
            "only": _several(only_rules),
            "skip": _several(skip_rules),
            "kinds": _several(kinds),
            "as_written": bool(as_written),
            "threads": _count("`threads`", threads),
        }
        return report_from(_native.validate(self, progress, checks))

    def query(
        self,
        type: str | type[Instance],
        *,
        where: str | Iterable[str] = (),
        select: str | Iterable[str] = (),
        progress: _Progress | None = None,
    ) -> dict[str, list[Any]]:
        """Evaluates EXPRESS expressions for the instances of an entity, and returns columns.

        Only the instances for which every `where` is TRUE are listed. The columns are "id", "type",
        and one for each `select`, or else for each explicit attribute. `pandas.DataFrame` and
        `polars.DataFrame` take the result as it is: references are ids, typed values are plain, and
        a column that mixes types is text. What cannot be evaluated is None, and gives a warning.
        """
        columns, warnings = _native.query(
            self, express_name(type), _several(where), _several(select), progress
        )
        warn(*warnings)
        return columns

    def extract(
        self,
        instances: Instance | Iterable[Instance],
        *,
        context: bool = False,
        progress: _Progress | None = None,
    ) -> "Model":
        """A new model with copies of some instances and of all that they refer to.

        With `context`, it also gets what is needed to use them on their own. For an IFC element,
        that includes the project, the units, its storey and its properties. `progress` is as for
        `sdai.open`, and counts the whole call as one step.
        """
        chosen = [instances] if isinstance(instances, Instance) else list(instances)
        contents, warning = _native.extract(self, chosen, bool(context), progress)
        warn(warning)
        return model_from(contents)

    def write(self, path: _Path | Writable, *, progress: _Progress | None = None) -> None:
        """Writes the model to a path or a file object, as a Part 21 file.

        The extensions .ifczip, .stpZ and .gz ask for compression. An existing file is replaced only
        once the new one is complete. `progress` is as for `sdai.open`, and counts instances.
        """
        if isinstance(path, str | os.PathLike):
            found = _native.write(self, path, None, progress)
        elif hasattr(path, "write"):
            found = _native.write(self, None, writer(path), progress)
        else:
            raise TypeError(f"expected a path or a file object, found {type(path).__name__}")
        warn_of(diagnostics_from(found))

    def __getitem__(self, key: int | str) -> Instance:
        return self.by_guid(key) if isinstance(key, str) else self._by_id(key)

    def __iter__(self) -> Iterator[Instance]:
        return iter(self._instances())

    def __reversed__(self) -> Iterator[Instance]:
        return reversed(self._instances())

    def __contains__(self, inst: object) -> bool:
        try:
            return isinstance(inst, Instance) and inst.file is self and inst.id() is not None
        except NotFoundError:
            return False

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"<sdai.Model {self._name()!r}: {len(self)} instances of {self.schema_identifier}>"

    # Type checkers would take any misspelt method for such a call.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Callable[..., Any]:
            """`model.createIfcWall(...)` is `model.create_entity("IfcWall", ...)`."""
            entity = name.removeprefix("create")
            if entity == name or entity.startswith("_"):
                return super().__getattribute__(name)
            if self._schema().declares(entity):
                return partial(self.create_entity, entity)
            near = self._schema().closest(entity)
            hint = f"; did you mean `create{near}`?" if near else ""
            raise exception("AT_NDEF", f"{self.schema_identifier} has no entity `{entity}`{hint}")


def model_from(contents: _native.Contents) -> Model:
    return _native.BaseModel.__new__(Model, contents)


def _several(given: Any) -> list[Any]:
    return [given] if isinstance(given, str | os.PathLike) else list(given)


def _count(name: str, given: int) -> int:
    count = operator.index(given)
    if count < 0:
        raise exception("VA_NVLD", f"{name} cannot be negative")
    return min(count, sys.maxsize)


def open(
    path: _Path | Readable,
    *,
    schema: Schema | _Path | None = None,
    encoding: str | None = None,
    recover: bool = False,
    strict: bool = False,
    limits: Limits | None = None,
    threads: int = 0,
    progress: _Progress | None = None,
) -> Model:
    """Reads a STEP or IFC file, plain or compressed, from a path or a file object.

    The schema that the file names is looked for in SDAI_SCHEMA_PATH and among those that you have
    fetched. To choose another, pass a Schema, a name or the path of an EXPRESS file as `schema`.

    Faults that lose nothing give a DataWarning, and are listed in `Model.diagnostics`. A fault that
    would lose data raises ReadError, unless you pass `recover`. With `strict`, so does any syntax
    that does not conform. `encoding` is that of non-ASCII bytes, such as "windows-1251". A file
    that exceeds one of the `limits` raises ReadError.

    `threads` limits the number of threads, and 0 means one for each core. `progress` is called on
    your thread with what is done and the total, or None if that is unknown. Here it counts bytes.
    A long step repeats the latest call. If it raises, the call stops.
    """
    if not isinstance(limits, Limits | None):
        raise TypeError(f"expected sdai.Limits, found {type(limits).__name__}")
    arguments = {
        "schema": schema._loaded if isinstance(schema, Schema) else schema and os.fspath(schema),
        "encoding": encoding,
        "recover": bool(recover),
        "strict": bool(strict),
        "limits": limits or Limits(),
        "threads": _count("`threads`", threads),
    }
    if isinstance(path, str | os.PathLike):
        contents, note = _native.read(path, None, progress, arguments)
    elif hasattr(path, "read"):
        name = str(getattr(path, "name", "<file>"))
        contents, note = _native.read(name, reader(path, encoding), progress, arguments)
    else:
        raise TypeError(f"expected a path or a file object, found {type(path).__name__}")
    model = model_from(contents)
    warn(note)
    warn_of(model.diagnostics)
    return model


def merge(
    models: Iterable[Model], *, fuse: bool = False, progress: _Progress | None = None
) -> Model:
    """A new model with the instances of several models of one schema, and the first one's header.

    With `fuse`, what the models have in common becomes one: instances with equal UNIQUE keys, and
    IFC's project. If their units differ, or two instances have one key and different values,
    InvalidValueError lists the conflicts.

    The result is then checked, and a warning names each constraint that only it breaks. `progress`
    counts the copying as one step, and starts again for each model that is checked.
    """
    contents, warnings = _native.merge(list(models), bool(fuse), progress)
    warn(*warnings)
    return model_from(contents)


def diff(
    before: Model, after: Model, *, tolerance: float = 0.0, progress: _Progress | None = None
) -> Difference:
    """Compares two models, whatever the numbering and the order of their instances.

    Reals that differ by at most `tolerance` count as equal. Headers are not compared. `progress` is
    as for `sdai.open`, and counts the whole call as one step.
    """
    return difference_from(*_native.diff((before, after), tolerance, progress))
