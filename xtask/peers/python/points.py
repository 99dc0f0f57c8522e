"""points.py MODULE open|points FILE: the same script through `sdai` or `ifcopenshell`."""

import importlib
import math
import sys
import warnings

from stopwatch import Stopwatch


def main(module: str, task: str, path: str) -> None:
    library = importlib.import_module(module)
    warnings.simplefilter("ignore")
    stopwatch = Stopwatch()
    if task == "open":
        with stopwatch.running():
            model = library.open(path)
        stopwatch.finish(instances=len(model.by_type("IfcCartesianPoint")))
    model = library.open(path)
    with stopwatch.running():
        points = [point.Coordinates for point in model.by_type("IfcCartesianPoint")]
    stopwatch.finish(instances=len(points), sum=math.fsum(map(math.fsum, points)))


if __name__ == "__main__":
    main(*sys.argv[1:])
