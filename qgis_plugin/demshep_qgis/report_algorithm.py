"""What the algorithms that write an accuracy report share."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import QgsProcessingParameterFileDestination

from .algorithm import Algorithm
from .job import Job
from .parameters import SRC_NODATA, THREADS, Band, Number

REPORT_OPTIONS = [
    Number("contour_interval", "Contour interval", basic=True),
    Number("threshold", "Error to mark in the maps"),
    Band("band", "Band", layer="REFERENCE"),
    SRC_NODATA,
    THREADS,
]


class ReportAlgorithm(Algorithm):
    def add_reports(self) -> None:
        self.add(
            QgsProcessingParameterFileDestination("REPORT", "Report", "HTML files (*.html)"),
            "One self-contained page, with tables and maps. It is listed in the Results Viewer.",
        )
        self.add(
            QgsProcessingParameterFileDestination("JSON", "Figures as JSON", "JSON files (*.json)", None, True, False),
            "Every figure of the report, for scripts.",
        )

    def reports(self, job: Job) -> dict[str, Any]:
        """The files that are asked for, by option name."""
        paths = {
            name: self.parameterAsFileOutput(job.parameters, name.upper(), job.context) for name in ("report", "json")
        }
        return {name: path for name, path in paths.items() if path}

    def show_table(self, job: Job, result: Any) -> None:
        # The log is HTML, where ordinary spaces would not keep the columns apart.
        job.feedback.pushConsoleInfo(re.sub(" {2,}", lambda gap: "\N{NO-BREAK SPACE}" * len(gap[0]), result.table))
