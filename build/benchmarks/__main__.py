"""Run the benchmarks named on the command line, or all of them."""

from __future__ import annotations

import importlib
import sys
import tempfile
from pathlib import Path

from .harness import OUT, Bench


def main(wanted: list[str]) -> int:
    names = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
    if unknown := set(wanted) - set(names):
        print(f"there is no benchmark {min(unknown)}; choose from {', '.join(names)}", file=sys.stderr)
        return 2
    with tempfile.TemporaryDirectory(prefix="bench-", dir=OUT) as folder:
        bench = Bench(Path(folder))
        bench.print_machine()
        for name in wanted or names:
            print(f"\n{name}")
            importlib.import_module(f".bench_{name}", __package__).run(bench)
    print(f"\n{len(bench.missed)} of {bench.goals} goals missed", *bench.missed, sep="\n  ")
    return 1 if bench.missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
