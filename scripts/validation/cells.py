"""A computed number beside a reference, as the cells of a Markdown table."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from boundqed.inputs.numbers import parse_number
from boundqed.results.views.notation import Number

UNCONFIRMED = "†"
HEADINGS = ["boundqed", "reference", "σ", "source"]


@dataclass(frozen=True)
class Reference:
    """`text` is the figure as the page shows it."""

    value: float
    uncertainty: float
    text: str
    source: str = ""
    confirmed: bool = True

    @classmethod
    def printed(cls, text, source="", confirmed=True):
        """Half the last digit stands in for an uncertainty that is not given."""
        value, uncertainty = parse_number(text)
        rounding = 0.0 if uncertainty else 10.0 ** Decimal(text).as_tuple().exponent / 2
        return cls(value, uncertainty or rounding, text, source, confirmed)

    @classmethod
    def of_row(cls, row, scale=1):
        """From a measurement or another theory that a budget carries."""
        source = re.split(r" \(unconfirmed|, as given in|, with screening", row.source)[0]
        confirmed = "unconfirmed" not in row.source
        return cls(row.value * scale, row.uncertainty * scale, shown(row, scale), source, confirmed)

    def __str__(self):
        return _signed(self.text) + ("" if self.confirmed else UNCONFIRMED)


def shown(number, scale=1):
    # Scaling leaves noise in the last bits, which would count as digits of a quoted figure.
    value, uncertainty = float(f"{number.value * scale:.15g}"), float(f"{number.uncertainty * scale:.12g}")
    return _signed(str(Number(value, uncertainty)))


def distance(ours, reference, scale=1):
    sigma = math.hypot(ours.uncertainty * scale, reference.uncertainty)
    return _signed(f"{(ours.value * scale - reference.value) / sigma:z.1f}")


def compared(ours, reference, scale=1):
    """The cells under HEADINGS. `scale` takes our number to the unit of the reference."""
    return [shown(ours, scale), str(reference), distance(ours, reference, scale), _short(reference.source)]


def markdown(headings, rows):
    return "".join(f"|{'|'.join(cells)}|\n" for cells in [headings, ["-"] * len(headings), *rows])


def _signed(text):
    return text.replace("-", "−")


def _short(source):
    for journal, initials in {"Phys. Rev. Lett.": "PRL", "Phys. Rev. A": "PRA"}.items():
        source = source.replace(journal, initials)
    source = source.replace("J. Phys. Chem. Ref. Data", "JPCRD")
    return re.sub(r"^([\w-]+)(?: et al\.|(?:, \w+)* and \w+),", r"\1,", source)
