"""Validates every STEP and IFC file in a folder on a Dask cluster, and prints a line for each.

The exit code is 0 if all files are valid, 1 if some are not, and 2 if some could not be checked.
"""

import argparse
import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from distributed import Client, LocalCluster, as_completed

import sdai

EXTENSIONS = {".ifc", ".ifczip", ".p21", ".step", ".stp", ".stpz"}


def validate(path: Path) -> sdai.Report:
    """Runs on a worker. Dask keeps the cores busy, so each file gets one thread."""
    with warnings.catch_warnings():
        # The report has the same diagnostics.
        warnings.simplefilter("ignore", sdai.DataWarning)
        model = sdai.open(path, recover=True, threads=1)
    return model.validate(threads=1)


def validate_all(
    client: Client, paths: list[Path]
) -> Iterator[tuple[Path, sdai.Report | Exception]]:
    """Gives each file's report as it arrives, or else the reason why it has none."""
    futures = client.map(validate, paths, pure=False)
    path_of = {future.key: path for future, path in zip(futures, paths, strict=True)}
    for future in as_completed(futures):
        try:
            yield path_of[future.key], future.result()
        # This includes a file that makes its workers run out of memory.
        except Exception as error:
            yield path_of[future.key], error
        future.release()


def verdict_of(result: sdai.Report | Exception) -> tuple[str, str]:
    if isinstance(result, Exception):
        return "not checked", " ".join(str(result).split())
    details = f"findings: {len(result.findings)}, messages from reading: {len(result.diagnostics)}"
    if result.stands_in_for:
        details += f", {result.schema} stood in for {result.stands_in_for}"
    if result.findings or any(found.severity == "error" for found in result.diagnostics):
        return "not valid", details
    return "valid" if result.valid else "undecided", details


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scheduler", help="the address of a cluster [default: start a local one]")
    parser.add_argument("--workers", type=int, help="the size of the local cluster")
    arguments = parser.parse_args()
    found = arguments.folder.resolve().rglob("*")
    paths = sorted(path for path in found if path.suffix.lower() in EXTENSIONS and path.is_file())
    if not paths:
        parser.error(f"there is no STEP or IFC file in {arguments.folder}")

    counts: Counter[str] = Counter()
    with ExitStack() as stack:
        cluster = arguments.scheduler or stack.enter_context(
            LocalCluster(
                host="127.0.0.1",
                dashboard_address=None,
                # The scheduler has a web server even with no dashboard. This gives it a free port.
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
                n_workers=arguments.workers,
                threads_per_worker=1,
            )
        )
        for path, result in validate_all(stack.enter_context(Client(cluster)), paths):
            verdict, details = verdict_of(result)
            counts[verdict] += 1
            print(f"{path}: {verdict} ({details})", flush=True)
    print(", ".join(f"{count} {verdict}" for verdict, count in sorted(counts.items())))
    return 2 if counts["not checked"] or counts["undecided"] else 1 if counts["not valid"] else 0


if __name__ == "__main__":
    sys.exit(main())
