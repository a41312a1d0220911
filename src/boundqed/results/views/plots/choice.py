"""The panels that suit a set of records."""

from collections.abc import Sequence

from boundqed.errors import InputError
from boundqed.results.records import BudgetRecord, InferenceRecord, LineRecord, ResultRecord, TrapRecord
from boundqed.results.views.plots import budgets, convergence, inferences, lines, scans, traps
from boundqed.results.views.plots.panels import Panel


def panels_of(records: Sequence[ResultRecord | BudgetRecord]) -> list[Panel]:
    results = [record for record in records if isinstance(record, ResultRecord)]
    sums = [record for record in records if isinstance(record, BudgetRecord)]
    if spectrum := [record for record in sums if isinstance(record, LineRecord)]:
        return lines.lines(spectrum)
    if sums:
        return budgets.one_budget(sums[0]) if len(sums) == 1 else budgets.many_budgets(sums)
    if not results:
        raise InputError("There is nothing to plot: no ion was computed.")
    if own := [record for record in results if isinstance(record, TrapRecord)]:
        return traps.traps(own)
    if inferred := [record for record in results if isinstance(record, InferenceRecord)]:
        return inferences.inferences(inferred)
    if len(results) == 1:
        return convergence.one_result(results[0])
    one_ion = all(result.ion == results[0].ion for result in results)
    if one_ion and all(len(convergence.running_sums(result)) > 1 for result in results):
        return convergence.several_starts(results)
    return scans.terms_of_scan(results)
