"""Put figures into Markdown tables, and those into the manual."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .harness import OUT, Figure

DOCS = OUT.parent / "docs"


def markdown(figures: Sequence[Figure]) -> str:
    """Return a table, with a column of goals if any figure has one."""
    rows = [["Figure", "Measured", "Goal"], ["---", "---:", "---:"]]
    for figure in figures:
        goal = "" if figure.at_most is None else f"{figure.at_most:g}"
        rows.append([figure.name.strip(), figure.text, f"{goal}, missed" if figure.missed else goal])
    columns = 3 if any(figure.at_most is not None for figure in figures) else 2
    return "\n".join(f"| {' | '.join(row[:columns])} |" for row in rows)


def publish(name: str, text: str) -> bool:
    """Replace what stands between <!-- build/bench NAME --> and <!-- end --> in docs/. Tell whether any page has it."""
    marked = re.compile(rf"(<!-- build/bench {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    found = False
    for page in DOCS.glob("*.md"):
        changed, count = marked.subn(lambda marks: f"{marks[1]}\n{text}\n\n{marks[2]}", page.read_text("utf-8"))
        if count:
            page.write_text(changed, "utf-8")
            found = True
    return found
