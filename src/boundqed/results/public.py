"""Result, Budget and Scan: records that can show, save and load themselves."""

import copy
import json
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, get_args, overload

from boundqed.effects.names import ORDERS, TOTAL
from boundqed.errors import BoundQEDError, InputError
from boundqed.results.codec import CONSTANTS, SCHEMA, DamagedError, decode, encode, parse_document
from boundqed.results.files import (
    PathName,
    as_path,
    check_writable,
    file_format,
    holds_data,
    is_standard_output,
    output_format,
    write_file,
)
from boundqed.results.frozen import Record, public
from boundqed.results.laboratory import what_is_lacking
from boundqed.results.records import (
    BudgetRecord,
    Failure,
    InferenceRecord,
    LineRecord,
    Quantity,
    ResultRecord,
    Row,
    Term,
    TrapRecord,
)
from boundqed.results.views import layouts
from boundqed.results.views.columns import column_rows
from boundqed.results.views.flat import FlatRow, flat_rows
from boundqed.results.views.formats import render
from boundqed.results.views.grouping import parts_of
from boundqed.results.views.html import to_html
from boundqed.results.views.sheet import Sheet
from boundqed.results.views.text import terminal_width
from boundqed.results.views.view import Layout, View
from boundqed.results.views.wording import observable
from boundqed.results.views.workbook import to_workbook
from boundqed.version import VERSION

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LARGEST_FILE = 200 * 2**20  # many times the JSON of the longest scan


class Shown(ABC):
    """The outputs that every kind of result has."""

    # No part of the data, and plain, so that a pickle names no private class.
    _set_out: tuple[Layout | None, bool] = None, False

    @property
    def _view(self) -> View:
        return View(*self._set_out)

    @abstractmethod
    def _records(self) -> Sequence[ResultRecord | BudgetRecord]: ...

    @abstractmethod
    def _sheets(self) -> list[Sheet]: ...

    def view(self, *, layout: str | None = None, parts: bool | None = None) -> Self:
        """The same budgets, set out otherwise wherever they are printed or saved.

        The `layout` "columns" sets them side by side, and "lines" gives each a line. `parts` opens the rows.
        """
        view = self._view.changed(layout, parts)
        if view == self._view:
            return self
        if len(self._budgets()) < len(self._records()):
            raise InputError(
                "A layout and parts belong to budgets, differences and lines; this result is none of them."
            )
        other = copy.copy(self)
        object.__setattr__(other, "_set_out", (view.layout, view.parts))
        return other

    def _budgets(self) -> list[BudgetRecord]:
        return [record for record in self._records() if isinstance(record, BudgetRecord)]

    def _side_by_side(self) -> bool:
        budgets = self._budgets()
        suited = len(set(map(observable, budgets))) == 1 and not isinstance(budgets[0], LineRecord)
        return self._view.side_by_side(len(budgets), suited)

    def _flat_rows(self) -> list[FlatRow]:
        """Programs read these, so they stand side by side only on request."""
        if self._view.layout == "columns" and self._budgets():
            return column_rows(self._budgets(), self._view.parts)
        return flat_rows(self._records(), self._view.parts)

    def _workbook(self) -> bytes:
        pages = {"boundqed": self._flat_rows()}
        if self._side_by_side() and not self._view.layout:
            pages["side by side"] = column_rows(self._budgets(), self._view.parts)
        return to_workbook(pages)

    def render(
        self,
        format: str = "table",
        width: int | None = None,
        *,
        layout: str | None = None,
        parts: bool | None = None,
    ) -> str:
        """The text of the format `table`, `json`, `csv`, `latex`, `html` or `markdown`.

        `width` limits the lines of a table to that many characters. `layout` and `parts` are as in `view`.
        """
        chosen, shown = output_format(format), self.view(layout=layout, parts=parts)
        if chosen == "json":
            return self.to_json()
        return render(chosen, shown._sheets(), shown._flat_rows(), width)

    def save(
        self,
        path: PathName,
        format: str | None = None,
        *,
        layout: str | None = None,
        parts: bool | None = None,
    ) -> None:
        """Write a file, or for "-" to standard output.

        Without `format`, the endings .json, .csv, .xlsx, .tex, .html and .md choose it. An ending that
        promises another format is refused, and the rest get a table. `layout` and `parts` are as in `view`.
        """
        chosen, shown = file_format(format, path), self.view(layout=layout, parts=parts)
        if is_standard_output(path):
            print(shown.render(chosen, terminal_width()), end="")
            return
        check_writable(path)
        if not self._records() and holds_data(path):
            raise BoundQEDError(f"No ion was computed, so '{path}' is left as it was.")
        write_file(path, shown._workbook() if chosen == "xlsx" else shown.render(chosen))

    def plot(
        self,
        path: PathName | None = None,
        *,
        panel: str | None = None,
        columns: int | None = None,
        ax: "Axes | Sequence[Axes] | None" = None,
    ) -> "Figure":
        """A Matplotlib figure, also written to `path` (.png, .pdf or .svg) if that is given.

        `panel` chooses one panel, by its letter or its name. `columns` is the width in columns of a journal's
        page, 1 or 2. With `ax`, it is drawn on your own axes, one for each panel.
        """
        from boundqed.results.views import plots

        figure = plots.draw(self._records(), panel=panel, columns=columns, ax=ax)
        if path is not None:
            check_writable(path)
            plots.save_figure(figure, path)
        return figure

    def to_pandas(self) -> Any:
        """A pandas DataFrame with the columns of the CSV format."""
        try:
            import pandas
        except ImportError:
            raise BoundQEDError("to_pandas() needs pandas: pip install pandas") from None
        return pandas.DataFrame(self._flat_rows())

    def to_dict(self) -> dict[str, Any]:
        """The data of the JSON format, as new dictionaries and lists."""
        results = [encode(record) for record in self._records()]
        head = results[0] if results else {"version": VERSION, "constants": dict(CONSTANTS)}
        shared = {key: head[key] for key in ("version", "constants")}
        # A result repeats its version and constants only if they are not those of the file.
        results = [
            {k: v for k, v in result.items() if k not in shared or v != shared[k]} for result in results
        ]
        return {"schema": SCHEMA, **shared, "results": results}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2) + "\n"

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """The inverse of `to_json`."""
        loaded = _from_document(parse_document(text))
        if cls is Scan and not isinstance(loaded, Scan):
            loaded = _scan_of([loaded], ())
        if not isinstance(loaded, cls):
            kind = type(loaded).__name__
            raise InputError(f"This JSON holds a {kind}, not a {cls.__name__}: use {kind}.from_json.")
        return loaded

    def __str__(self) -> str:
        return self.render(width=terminal_width()).rstrip("\n")

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return to_html(self._sheets())


@public
@dataclass(frozen=True, repr=False)
class Result(ResultRecord, Shown):
    """The terms of one quantity for one ion: its g factor order by order, say, or its one-loop QED.

    `terms` has them and their parts, under the keys of the JSON. Each whole term is an attribute too.
    """

    __repr__ = Shown.__repr__

    def __getattr__(self, name: str) -> Term:
        terms: Mapping[str, Term] = vars(self).get("terms", {})
        if name not in terms:
            whole = ", ".join(parts_of("", terms))
            raise AttributeError(f"This result has no term or attribute '{name}'. Its terms are {whole}.")
        return terms[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *(key for key in self.terms if key.isidentifier())]

    @property
    def zeroth_order(self) -> Term:
        return self.__getattr__("zeroth_order")

    @property
    def one_photon(self) -> Term:
        return self.__getattr__("one_photon")

    @property
    def two_photon(self) -> Term:
        return self.__getattr__("two_photon")

    @property
    def total(self) -> Term:
        return self.__getattr__("total")

    def _records(self) -> Sequence[ResultRecord]:
        return (self,)

    def _sheets(self) -> list[Sheet]:
        return layouts.result_sheets(self)


@public
@dataclass(frozen=True, repr=False)
class Budget(BudgetRecord, Shown):
    """The whole g factor or energy of one ion, or the difference of two, row by row beside experiment."""

    __repr__ = Shown.__repr__

    @property
    def total(self) -> Row | None:
        """The sum of the rows, or None while a row is missing."""
        return self.terms.get("total")

    def _records(self) -> Sequence[BudgetRecord]:
        return (self,)

    def _sheets(self) -> list[Sheet]:
        return layouts.budget_sheets(self, self._view.parts)


@public
@dataclass(frozen=True, repr=False)
class Line(LineRecord, Budget):
    """The budget of an ion's upper level less that of its lower one. `line` is its name.

    `factors` has "field_shift" and "mass_shift" for a King plot, and "alpha_sensitivity" and "q".
    """

    __repr__ = Shown.__repr__

    @property
    def total(self) -> Row:
        return self.terms["total"]

    def _sheets(self) -> list[Sheet]:
        return layouts.line_sheets(self, self._view.parts)


@public
@dataclass(frozen=True, repr=False)
class Trap(TrapRecord, Result):
    """What a Penning trap sees of one ion: its mass and frequency ratio, and in a field its levels.

    Each of `levels` and `transitions` maps the names of its quantum numbers, and "value" and "uncertainty" in
    Hz, to numbers.
    """

    __repr__ = Shown.__repr__

    def _sheets(self) -> list[Sheet]:
        return layouts.trap_sheets(self)


@public
@dataclass(frozen=True, repr=False)
class Inference(InferenceRecord, Result):
    """What a measurement says of a constant, the nucleus or a new force. `by_source` splits its error."""

    __repr__ = Shown.__repr__

    def _sheets(self) -> list[Sheet]:
        return layouts.inference_sheets(self)


Item = TypeVar("Item", bound=Result | Budget, covariant=True)


@public
@dataclass(frozen=True, repr=False)
class Scan(Record, Shown, Sequence[Item], Generic[Item]):
    """A sequence of results of one quantity, and the ions that could not be computed."""

    results: Sequence[Item]
    failures: Sequence[Failure] = ()

    __repr__ = Shown.__repr__

    def __post_init__(self) -> None:
        object.__setattr__(self, "results", tuple(self.results))
        object.__setattr__(self, "failures", tuple(self.failures))
        kinds = {(result.quantity, result.unit) for result in self.results}
        if len(kinds) > 1:
            found = " and ".join(f"{quantity} in {unit}" for quantity, unit in sorted(kinds))
            raise InputError(f"A scan holds one quantity in one unit, not {found}.")

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> "Scan[Item]": ...
    def __getitem__(self, index: int | slice) -> "Item | Scan[Item]":
        if isinstance(index, slice):
            return Scan(self.results[index]).view(layout=self._view.layout, parts=self._view.parts)
        return self.results[index].view(parts=self._view.parts)  # type: ignore[return-value]

    def __iter__(self) -> Iterator[Item]:
        return (self[index] for index in range(len(self)))

    def __len__(self) -> int:
        return len(self.results)

    def to_dict(self) -> dict[str, Any]:
        return {**super().to_dict(), "failures": encode(self.failures)}

    def _records(self) -> Sequence[Item]:
        return self.results

    def _sheets(self) -> list[Sheet]:
        results = [result for result in self.results if isinstance(result, Result)]
        budgets = [result for result in self.results if isinstance(result, Budget)]
        if len(results) > 1 and isinstance(results[0], Trap):
            sheets = layouts.trap_scan_sheets([own for own in results if isinstance(own, Trap)])
        elif len(results) > 1 and isinstance(results[0], Inference):
            sheets = layouts.inference_scan_sheets([own for own in results if isinstance(own, Inference)])
        elif len(results) > 1:
            sheets = layouts.scan_sheets(results)
        elif len(budgets) > 1 and self._side_by_side():
            sheets = layouts.side_by_side_sheets(budgets, self._view.parts)
        elif len(budgets) > 1 and isinstance(budgets[0], Line):
            sheets = layouts.line_scan_sheets([own for own in budgets if isinstance(own, Line)])
        elif len(budgets) > 1:
            sheets = layouts.budget_scan_sheets(budgets)
        else:
            sheets = []
        if not sheets or (self._view.parts and not self._side_by_side()):  # a line has no room for parts
            sheets += [sheet for own in self for sheet in own._sheets()]
        return sheets + ([layouts.failure_sheet(self.failures)] if self.failures else [])


def load(path: PathName) -> Result | Budget | Scan[Result | Budget]:
    """Read a JSON file that boundqed saved. It comes back as the kind of object that was saved."""
    try:
        with as_path(path).open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"Cannot read '{path}': {error.strerror}.") from None
    try:
        if len(data) > _LARGEST_FILE:
            raise InputError(f"The file is over {_LARGEST_FILE >> 20} MB, too large for a saved result.")
        return _from_document(parse_document(data))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _scan_of(results: Sequence[Result | Budget], failures: Sequence[Failure]) -> Scan[Result | Budget]:
    return Scan(results, failures)


def _from_document(document: dict[str, Any]) -> Result | Budget | Scan[Result | Budget]:
    shared: dict[str, Any] = {key: document[key] for key in ("version", "constants") if key in document}
    entries = decode(tuple[Mapping[str, Any], ...], document["results"], "results")
    results = [_entry({**shared, **entry}, f"results[{n}]") for n, entry in enumerate(entries)]
    if len(results) == 1 and "failures" not in document:
        return results[0]
    return _scan_of(results, decode(tuple[Failure, ...], document.get("failures", []), "failures"))


def _entry(data: dict[str, Any], where: str) -> Result | Budget:
    classes = {"budget": Budget, "difference": Budget, "line": Line, "trap": Trap, "infer": Inference}
    result: Result | Budget = decode(classes.get(str(data.get("quantity")), Result), data, where)
    if isinstance(result, Trap | Inference | Line):
        if lack := what_is_lacking(result):
            raise DamagedError(where, f"lacks {lack}")
    elif isinstance(result, Result):
        all_orders = result.quantity in get_args(Quantity) and result.settings.max_order in (None, 2)
        for term in (*ORDERS * all_orders, TOTAL):
            if term.key not in result.terms:
                raise DamagedError(f"{where}.terms", f"lacks '{term.key}'")
    series = Mapping[str, tuple[float, ...]]
    sizes = tuple[int, ...]
    kinds = {"splines": sizes, "computed_multipoles": sizes, "by_basis": series, "partial_waves": series}
    for key, kind in {**kinds, "mixing": Mapping[str, float]}.items():
        if key in data["convergence"]:
            decode(kind, data["convergence"][key], f"{where}.convergence.{key}")
    return result
