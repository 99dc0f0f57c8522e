"""Prints as JSON what IfcOpenShell makes of a file: its validator's log, and each wall's size."""

import json
import sys

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.validate


def size(product: object) -> list[float]:
    shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), product)
    coordinates = shape.geometry.verts
    axes = (coordinates[axis::3] for axis in range(3))
    return [round(max(values) - min(values), 6) for values in axes]


def main(path: str) -> None:
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(path, logger, express_rules=True)
    model = ifcopenshell.open(path)
    log = [str(entry) for entry in logger.statements]
    print(json.dumps({"log": log, "walls": [size(wall) for wall in model.by_type("IfcWall")]}))


if __name__ == "__main__":
    main(sys.argv[1])
