"""The three files that every judgement leaves behind."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from acsf_ctrl.recordings.output import whole_file
from acsf_ctrl.report.context import Context
from acsf_ctrl.report.heat_maps import Grid
from acsf_ctrl.report.json_results import results_json
from acsf_ctrl.report.junit import junit_xml
from acsf_ctrl.report.page import report_html
from acsf_ctrl.report.sketch import Sketch
from acsf_ctrl.results import Run

REPORT = "report.html"


def write_results(
    folder: Path,
    runs: Sequence[Run],
    sketches: Mapping[str, Sketch],
    context: Context,
    grid: Grid | None = None,
) -> Path:
    """Write the report, results.json and junit.xml, and return the report's path.

    All three are made before any is written, so an interruption does not mix old with new.
    """
    contents = {
        "results.json": results_json(runs, context),
        "junit.xml": junit_xml(runs),
        REPORT: report_html(runs, sketches, context, grid),
    }
    for name, content in contents.items():
        with whole_file(folder / name) as file:
            file.write(content)
    return folder / REPORT
