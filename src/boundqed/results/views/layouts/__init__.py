"""Which numbers stand where: the sheets of results and of budgets, one or many."""

from boundqed.results.views.layouts.budgets import budget_scan_sheets, budget_sheets
from boundqed.results.views.layouts.common import failure_sheet
from boundqed.results.views.layouts.inferences import inference_scan_sheets, inference_sheets
from boundqed.results.views.layouts.lines import line_scan_sheets, line_sheets
from boundqed.results.views.layouts.results import result_sheets, scan_sheets
from boundqed.results.views.layouts.side_by_side import side_by_side_sheets
from boundqed.results.views.layouts.traps import trap_scan_sheets, trap_sheets

__all__ = [
    "budget_scan_sheets",
    "budget_sheets",
    "failure_sheet",
    "inference_scan_sheets",
    "inference_sheets",
    "line_scan_sheets",
    "line_sheets",
    "result_sheets",
    "scan_sheets",
    "side_by_side_sheets",
    "trap_scan_sheets",
    "trap_sheets",
]
