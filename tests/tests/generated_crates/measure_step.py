"""measure_step.py FILE: what Open CASCADE makes of the shape in a STEP file, as JSON."""

import json
import sys

from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_ShapeEnum

reader = STEPControl_Reader()
reader.ReadFile(sys.argv[1])
reader.TransferRoots()
shape = reader.OneShape()
properties = GProp_GProps()
BRepGProp.VolumeProperties_s(shape, properties)
measured = {
    "is_solid": shape.ShapeType() == TopAbs_ShapeEnum.TopAbs_SOLID,
    "is_valid": BRepCheck_Analyzer(shape).IsValid(),
    "volume": round(properties.Mass()),
}
print(json.dumps(measured))
