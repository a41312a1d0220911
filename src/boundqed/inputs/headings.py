"""Which column a heading names, and in which unit."""

import re
import unicodedata
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property, lru_cache

from boundqed.errors import BoundQEDWarning, InputError
from boundqed.inputs.text import plain, quote, without_latex

PASSED_OVER = "?"  # the key of a column that is not read

_LONGEST = 80
_LIKELY_A_SLIP = 0.8
_REMARK = re.compile(r"(?:^|_)(?:remarks?|comments?|notes?|sources?|refs?|references?)(?:_|$)")
_WITH_UNIT = re.compile(r"(.+?) ?(?:\((.+)\)|\[(.+)\]|(?:/|,| in units of| in) ?(.+))")
_GREEK = str.maketrans({"μ": "mu", "δ": "delta ", "σ": "sigma "})


@dataclass(frozen=True)
class Schema:
    """The columns of a kind of table: each one's key, and its other accepted names.

    `numbers` are the columns of decimal numbers, and `texts` those of free text. The first column says what a
    row is about; a table of a kind that is a `plain_list` needs no other column, and then no header. One of
    `also_naming` may stand in for it. Headings that match `harmless` are known to say nothing that matters.
    The `exact` columns have words too common to be looked for in any heading but their own.
    """

    columns: Mapping[str, Sequence[str]]
    numbers: Sequence[str] = ()
    texts: Sequence[str] = ()
    plain_list: bool = False
    uncertainty_of: Mapping[str, str] = field(default_factory=dict)
    also_naming: Sequence[str] = ()
    harmless: str = "(?!)"
    exact: Sequence[str] = ()

    @cached_property
    def names(self) -> dict[str, str]:
        return {name: key for key, others in self.columns.items() for name in (key, *others)}

    @property
    def first(self) -> str:
        return next(iter(self.columns))

    @cached_property
    def naming(self) -> set[str]:
        return {self.first, *self.also_naming}

    def is_harmless(self, heading: str) -> bool:
        return is_remark(heading) or bool(re.fullmatch(self.harmless, spelling(heading[:_LONGEST])))

    def read(self, heading: str) -> tuple[str, str]:
        """The key and the unit of a heading like 'R_rms (fm)'; each '' if there is none."""
        if len(heading) > _LONGEST:
            return "", ""
        if (cut := re.match(r"(\w+) ?[,;|]", heading)) and self.names.get(spelling(cut[1])) in self.naming:
            return "", ""  # 'ion;charge' is two headings cut in the wrong way, and not 'ion charge'
        if key := self.names.get(spelling(heading)):
            return key, ""
        match = _WITH_UNIT.fullmatch(plain(without_latex(heading)))
        if match and self.names.get(spelling(match[1])) in self.numbers:
            return self.names[spelling(match[1])], (match[2] or match[3] or match[4]).strip()
        return "", ""

    def knows(self, heading: str) -> bool:
        return bool(self.read(heading)[0])

    def keys(self, header: Sequence[str], where: str) -> list[str]:
        """The key of each heading, '' for an empty one. An unknown one is passed over with a warning."""
        keys: list[str] = []
        unknown = []
        measured = any(self.read(heading)[0] in self.uncertainty_of.keys() - self.exact for heading in header)
        for heading in header:
            key = self.read(heading)[0]
            if key == "uncertainty" and self.uncertainty_of:
                if keys[-1:] == [PASSED_OVER] and not measured:
                    unknown.append(heading)  # it is that of a column that is not read
                    keys.append(PASSED_OVER)
                    continue
                key = self._uncertainty_beside(keys[-1] if keys else "", heading)
            if key and key in keys:
                raise InputError(f"the column {key!r} is given twice.")
            if heading and not key:
                if meant := self._misspelt(heading):
                    raise InputError(
                        f"unknown column {quote(heading)}. The nearest is {meant!r}: write that, or, "
                        "if the column is not meant to be read, call it 'remarks'."
                    )
                unknown.append(heading)
            keys.append(key or (PASSED_OVER if heading else ""))
        if unknown:
            which = "columns {} are" if unknown[1:] else "column {} is"
            message = f"{where}: the {which.format(', '.join(map(quote, unknown)))} not read."
            warnings.warn(message, BoundQEDWarning, stacklevel=2)
        return keys

    def _uncertainty_beside(self, neighbour: str, heading: str) -> str:
        if neighbour not in self.uncertainty_of:
            choices = " or ".join(repr(key) for key in self.uncertainty_of.values() if key not in self.exact)
            raise InputError(f"the column {quote(heading)} does not say of what it is; call it {choices}.")
        return self.uncertainty_of[neighbour]

    def _misspelt(self, heading: str) -> str | None:
        """The column that a heading resembles, as a whole or in one word: 'guage', 'proton radius'."""
        if self.is_harmless(heading):
            return None
        text = spelling(heading[:_LONGEST])
        # The name of an ion or of a row is too common a word to be looked for inside a heading.
        whole = [name for name, key in self.names.items() if key not in self.exact]
        inner = [name for name in whole if self.names[name] not in (*self.naming, *self.texts) and name[3:]]
        for typed, names in [(text, whole), *((word, inner) for word in text.split("_")[:5])]:
            swapped = [name for name in names if sorted(name) == sorted(typed) and name[2:]]
            if close := swapped or get_close_matches(typed, names, n=1, cutoff=_LIKELY_A_SLIP):
                return self.names[close[0]]
        return None


def is_remark(heading: str) -> bool:
    return bool(_REMARK.search(spelling(heading[:_LONGEST])))


@lru_cache(maxsize=1024)
def spelling(heading: str) -> str:
    """'RMS radius', '--rms-radius' and '$\\mathrm{rms}$ radius' all become 'rms_radius'."""
    text = plain(unicodedata.normalize("NFKC", without_latex(heading))).casefold().translate(_GREEK)
    return re.sub(r"[\W_]+", "_", text).strip("_")
