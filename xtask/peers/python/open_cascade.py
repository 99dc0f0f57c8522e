"""open_cascade.py FILE: reads a STEP file with Open CASCADE, and builds no shapes from it."""

import sys

from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.STEPControl import STEPControl_Reader
from stopwatch import Stopwatch


def read(path: str) -> None:
    reader = STEPControl_Reader()
    stopwatch = Stopwatch()
    with stopwatch.running():
        status = reader.ReadFile(path)
    if status != IFSelect_ReturnStatus.IFSelect_RetDone:
        sys.exit(f"ReadFile returned {status}")
    stopwatch.finish(instances=reader.Model().NbEntities())


if __name__ == "__main__":
    read(sys.argv[1])
