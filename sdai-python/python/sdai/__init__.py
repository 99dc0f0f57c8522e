"""Read, edit, query and validate STEP and IFC files (ISO 10303), with any EXPRESS schema.

model = sdai.open("house.ifc")
for wall in model.by_type("IfcWall"):
    print(wall.id(), wall.Name)
print(model.validate())
"""

import os as _os

from . import _native
from ._diff import AttributeChange, Change, Difference
from ._errors import (
    ConflictError,
    DataWarning,
    Diagnostic,
    Error,
    InvalidAttributeError,
    InvalidTypeError,
    InvalidValueError,
    NotFoundError,
    ReadError,
    SchemaError,
)
from ._model import Header, Limits, Model, diff, merge, open
from ._native import Instance
from ._report import Erratum, Evidence, Finding, Report
from ._repository import Repository
from ._schema import Attribute, Declaration, Rule, Schema, fetch_schema
from ._values import EntityValue, TypedValue

__all__ = [
    "Attribute",
    "AttributeChange",
    "Change",
    "ConflictError",
    "DataWarning",
    "Declaration",
    "Diagnostic",
    "Difference",
    "EntityValue",
    "Erratum",
    "Error",
    "Evidence",
    "Finding",
    "Header",
    "Instance",
    "InvalidAttributeError",
    "InvalidTypeError",
    "InvalidValueError",
    "Limits",
    "Model",
    "NotFoundError",
    "ReadError",
    "Report",
    "Repository",
    "Rule",
    "Schema",
    "SchemaError",
    "TypedValue",
    "diff",
    "fetch_schema",
    "merge",
    "open",
]
__version__: str = _native.VERSION

# Pickles and tracebacks get the public names, which stay when a class moves to another file.
for _name in __all__:
    if _name != "Instance":
        globals()[_name].__module__ = __name__

if hasattr(_os, "register_at_fork"):
    _os.register_at_fork(after_in_child=_native.after_fork)
