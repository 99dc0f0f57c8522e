"""Models that are stored in a database."""

import os
from collections.abc import Iterator

from . import _native
from ._errors import warn
from ._model import Model, model_from


class Repository:
    """Named models in a SQLite file or a PostgreSQL database, which several programs can share.

    `location` is a path, or a URL such as "postgres://user@host/database". With `create`, a new
    repository is made there. Iterating gives the names of the models.

    A Repository holds no connection between calls. Each model that you open holds one, until the
    model and all its instances are gone.
    """

    __slots__ = ("_stored",)

    def __init__(self, location: str | os.PathLike[str], *, create: bool = False) -> None:
        location = os.fspath(location)
        self._stored = _native.Repository(location)
        if self._stored.is_file():
            self._stored = _native.Repository(os.path.abspath(location))
        if create:
            self._stored.create()
        else:
            self._stored.names()

    def open(self, name: str) -> Model:
        """Loads a model. To change it, use `with model.transaction():`, which stores the change."""
        return model_from(self._stored.open(name))

    def add(self, name: str, model: Model) -> None:
        """Stores a copy of a model, with its schema, under a name that is not in use."""
        self._stored.add(name, model)

    def remove(self, name: str) -> None:
        """Deletes a model. This cannot be undone."""
        warn(*self._stored.remove(name))

    def __iter__(self) -> Iterator[str]:
        return iter(self._stored.names())

    def __repr__(self) -> str:
        return f"<sdai.Repository {self._stored.location()}>"
