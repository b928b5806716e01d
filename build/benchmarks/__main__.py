"""Run the benchmarks named on the command line, or all of them."""

from __future__ import annotations

import argparse
import importlib
import sys
import tempfile
import time
from pathlib import Path

from . import tables
from .harness import OUT, Bench, describe_machine

NAMES = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
RESULTS = OUT / "benchmarks.md"


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="build/bench", description=f"The tables also go to out/{RESULTS.name}.")
    parser.add_argument(
        "wanted",
        nargs="*",
        metavar="NAME[:ROWS]",
        help=f"one of {', '.join(NAMES)}; of files and jobs, only the rows whose names hold the text ROWS",
    )
    parser.add_argument("--write", action="store_true", help="replace the tables in docs/ of what ran in full")
    options = parser.parse_args(arguments)
    for wanted in options.wanted:
        if wanted.partition(":")[0] not in NAMES:
            parser.error(f"there is no benchmark {wanted}; choose from {', '.join(NAMES)}")
    return options


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    machine = describe_machine()
    print(machine)
    RESULTS.write_text(f"{machine}\n")
    with tempfile.TemporaryDirectory(prefix="bench-", dir=OUT) as folder:
        bench = Bench(Path(folder))
        for wanted in options.wanted or NAMES:
            name, _, bench.rows = wanted.partition(":")
            print(f"\n{wanted}", flush=True)
            start, before = time.perf_counter(), len(bench.figures)
            importlib.import_module(f".bench_{name}", __package__).run(bench)
            print(f"  ({time.perf_counter() - start:.0f} s)")
            figures = bench.figures[before:]
            if bench.rows and not figures:
                print(f"no row of {name} has {bench.rows!r} in its name", file=sys.stderr)
                return 2
            table = tables.markdown(figures)
            with RESULTS.open("a") as results:
                results.write(f"\n## {wanted}\n\n{table}\n")
            if options.write and figures and not bench.rows and tables.publish(name, table):
                tables.publish("machine", machine)
    missed = [figure.name for figure in bench.figures if figure.missed]
    goals = sum(figure.at_most is not None for figure in bench.figures)
    print(f"\n{len(missed)} of {goals} goals missed", *missed, sep="\n  ")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
