"""What the algorithms that write an accuracy report share."""

from __future__ import annotations

import re
from typing import Any, ClassVar

from qgis.core import QgsProcessingParameterFileDestination

from . import inputs
from .algorithm import Algorithm
from .run import Run


class ReportAlgorithm(Algorithm):
    left_out: ClassVar[tuple[str, ...]] = ("report", "json", "difference")

    def add_outputs(self) -> None:
        self.add(
            QgsProcessingParameterFileDestination("REPORT", "Report", "HTML files (*.html)"),
            "One self-contained page, with tables and maps. It is listed in the Results Viewer.",
        )
        self.add(
            QgsProcessingParameterFileDestination("JSON", "Figures as JSON", "JSON files (*.json)", None, True, False),
            "Every figure of the report, for scripts.",
        )

    def files(self, run: Run) -> dict[str, str]:
        """Returns the files that are asked for, by option name."""
        paths = {
            name: self.parameterAsFileOutput(run.parameters, name.upper(), run.context) for name in ("report", "json")
        }
        return {name: path for name, path in paths.items() if path}

    def measure(self, run: Run, rasters: list[str], files: dict[str, str]) -> Any:
        """Runs the job on the rasters of these parameters, shows its table, and returns its figures."""
        result = run.job(self.job, [inputs.raster(run, name) for name in rasters], self.options(run) | files)
        # The log is HTML, where ordinary spaces would not keep the columns apart.
        run.feedback.pushConsoleInfo(re.sub(" {2,}", lambda gap: "\N{NO-BREAK SPACE}" * len(gap[0]), result.text))
        return result.value
