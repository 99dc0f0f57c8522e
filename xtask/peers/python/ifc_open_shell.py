"""ifc_open_shell.py read FILE | write FILE OUT | validate FILE: the same with IfcOpenShell."""

import sys
from typing import Any

import _pytest.assertion.rewrite  # noqa: F401 (the validator would import it while timed)
import ifcopenshell
import ifcopenshell.validate
from stopwatch import Stopwatch

RULE_KINDS = {"entity_rule": "where", "simpletype_rule": "where", "global_rule": "global"}


def read(path: str) -> None:
    stopwatch = Stopwatch()
    with stopwatch.running():
        model = ifcopenshell.open(path)
    stopwatch.finish(instances=len(model.entity_names()))


def write(path: str, out: str) -> None:
    stopwatch = Stopwatch()
    model = ifcopenshell.open(path)
    with stopwatch.running():
        model.write(out)
    stopwatch.finish()


def validate(path: str) -> None:
    """What `python -m ifcopenshell.validate --rules` does, short of printing the findings."""
    stopwatch = Stopwatch()
    logger = ifcopenshell.validate.json_logger()
    with stopwatch.running():
        model = ifcopenshell.open(path)
        ifcopenshell.validate.validate(model, logger, express_rules=True)
    findings = [finding(entry) for entry in logger.statements if entry["level"] == "error"]
    stopwatch.finish(instances=len(model.entity_names()), findings=findings)


def finding(entry: dict[str, Any]) -> dict[str, object]:
    """An entry of the validator's log, in the form that `sdai validate` prints."""
    instance = entry.get("instance")
    return {
        "kind": RULE_KINDS.get(entry.get("type", "")),
        "rule": entry.get("attribute"),
        "instances": [instance.id()] if isinstance(instance, ifcopenshell.entity_instance) else [],
    }


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["read", path]:
            read(path)
        case ["write", path, out]:
            write(path, out)
        case ["validate", path]:
            validate(path)
        case _:
            sys.exit(__doc__)
