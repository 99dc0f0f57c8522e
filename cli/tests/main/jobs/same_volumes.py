"""same_volumes.py FILE: extracts each product, and compares its volume and its centre of mass."""

import math
import subprocess
import sys

from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.StepBasic import StepBasic_ProductDefinition
from OCP.STEPControl import STEPControl_Reader


def read(path: str) -> STEPControl_Reader:
    reader = STEPControl_Reader()
    reader.ReadFile(path)
    return reader


def measure(reader: STEPControl_Reader) -> list[float]:
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(reader.OneShape(), properties)
    return [properties.Mass(), *properties.CentreOfMass().Coord()]


def main(path: str) -> None:
    source = read(path)
    model = source.StepModel()
    for number in range(1, model.NbEntities() + 1):
        definition = model.Value(number)
        if not isinstance(definition, StepBasic_ProductDefinition):
            continue
        source.ClearShapes()
        source.TransferOne(number)
        product = definition.Formation().OfProduct().Id().ToCString()
        out = f"{product}.stp"
        command = ["sdai", "extract", path, "--key", product, "--context", "--out", out]
        subprocess.run(command, check=True)
        extracted = read(out)
        extracted.TransferRoots()
        expected, found = measure(source), measure(extracted)
        assert expected[0] > 0, out
        for first, second in zip(expected, found, strict=True):
            assert math.isclose(first, second, abs_tol=1e-6), (out, expected, found)
        print("checked", out)


if __name__ == "__main__":
    main(sys.argv[1])
