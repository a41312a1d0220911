"""What the name of a user's row means: a row of the budget, a whole effect, or something new."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from boundqed.effects.names import FREE_ELECTRON, MAGNETIZATION, NUCLEAR_MOMENT, RowId
from boundqed.errors import InputError
from boundqed.inputs.text import quote

_MARKED_NEW = re.compile(r"(?i)new ?: ?(.+)")
_LIKELY_A_TYPO = 0.8
_STRUCTURE, _ONE_LOOP, _TWO_LOOP, _SIZE = (
    "electronic structure",
    "one-loop QED",
    "two-loop QED",
    "finite nuclear size",
)
_TOTAL = (
    r"^( ?(total|sum|theory|theoretical|value|result|g|gj|factor|(binding |ionisation )?energy|splitting))+$"
)
_MEASUREMENT = r"experiment|measure|\bexpt?\b"

# Everyday words, and the rows or effects that hold what they name. The first match decides. If a budget has
# none of those rows, the name is a new one there.
_EVERYDAY: tuple[tuple[str, tuple[str, ...]], ...] = (
    (r"muon", ("muonic vacuum polarisation",)),
    (r"hadron", ("hadronic vacuum polarisation",)),
    (r"nuc\w* polaris|^np$", ("nuclear polarisation",)),
    (r"nuc\w* model", ("nuclear model",)),
    (r"bohr ?weiss?kopf|\bbw\b|magnetis|zemach", (MAGNETIZATION.name,)),
    (r"breit ?rosenthal", (_SIZE,)),
    (r"nuc\w* (magnetic )?moment", (NUCLEAR_MOMENT.name,)),
    (r"deform|susceptib|nuc\w* (shape|spin|magnet)|hyperfine|quadrupol|zeeman", ()),
    (r"weak|parity|new physics|fifth force|axion|gravit", ()),
    (r"(radiative|qed).* recoil|recoil.* (radiative|qed)", ("radiative recoil", "recoil")),
    (r"(2 order|quadratic).* recoil|recoil.* (2 order|quadratic)", ("second-order recoil", "recoil")),
    (r"recoil|mass|\b[nsr]ms\b", ("recoil", "radiative recoil", "second-order recoil")),
    (r"free|anomal|schwinger|\bg ?e\b|\bg 2\b|lande", (FREE_ELECTRON.name,)),
    (r"([2-5]|higher|multi|many) ?loop|sese|sevp|vpvp|kallen|light by light", (_TWO_LOOP,)),
    (r"size|\bf?ns\b|\bfs\b|radius|volume|field shift|(finite|extended) nuc", (_SIZE,)),
    (r"^nuclear( effects?| corrections?| structure)?$", (_SIZE, "nuclear polarisation", "nuclear model")),
    (
        r"1 ?loop|self ?en|vac\w* ?pol|ue?hling|wichmann|kroll|vertex"
        r"|(magnetic|electric) loop|\b(se|vp|wk|ml)\b",
        (_ONE_LOOP,),
    ),
    (r"2 ?photon", (f"{_STRUCTURE} 1/Z^2", f"{_STRUCTURE} 1/Z^1+")),
    (r"1 ?photon", (f"{_STRUCTURE} 1/Z^1", f"{_STRUCTURE} 1/Z^1+", f"{_SIZE} 1/Z^1")),
    (r"3 ?photon", (f"{_STRUCTURE} 1/Z^3+", f"{_STRUCTURE} 1/Z^1+")),
    (r"qed|radiative|lamb\b|loop", (_ONE_LOOP, _TWO_LOOP)),
    (r"dirac|point|binding|kinetic|0 order", (f"{_STRUCTURE} 1/Z^0",)),
    (
        r"electron|photon|exchange|correlation|breit|gaunt|coulomb|screen|structure|interact|many body"
        r"|\b(mbpt|ci|ee|e e|int|ho)\b|(higher|[1-9]) orders?|\b1 z\b",
        (_STRUCTURE,),
    ),
)
_NUMERALS = {
    **dict.fromkeys(("zero", "zeroth", "0th"), "0"),
    **dict.fromkeys(("one", "first", "1st", "single"), "1"),
    **dict.fromkeys(("two", "second", "2nd", "double"), "2"),
    **dict.fromkeys(("three", "third", "3rd"), "3"),
    **dict.fromkeys(("four", "fourth", "4th"), "4"),
}


class Meaning(NamedTuple):
    """The name in the budget, and the rows that it stands for. A new row is `doubtful` if nothing says so."""

    name: str
    replaces: tuple[str, ...] = ()
    doubtful: bool = False


def meaning(typed: str, names: Sequence[str]) -> Meaning:
    """Only a row's or an effect's own name replaces it. Any other name for what the rows hold is refused."""
    marked = _MARKED_NEW.fullmatch(typed)
    name = marked[1] if marked else typed
    own = {_fold(known): known for known in (*map(_family, names), *names)}.get(_fold(name))
    words = _words(name)
    if re.search(_TOTAL, words) and (not marked or words == "total"):
        raise InputError("the total is the sum of the rows and cannot be given; remove this row.")
    if marked:
        if own or words == "experiment":
            raise InputError(f"the budget has {quote(own or words)} already; give your new row another name.")
        return Meaning(name)
    if own:
        held = _rows([own], names)
        if own in (_STRUCTURE, _SIZE):
            raise InputError(f"{quote(own)} is computed order by order; name one of {', '.join(held)}.")
        return Meaning(own, held)
    if re.search(_MEASUREMENT, words):
        raise InputError(
            f"call a measurement 'experiment', not {quote(name)}; say whose it is under 'source'."
        )
    effects = next((effects for pattern, effects in _EVERYDAY if re.search(pattern, words)), None)
    held = _rows(_misspelt(name, names) if effects is None else effects, names)
    if held:
        raise InputError(
            f"{quote(name)} would be counted twice, since the budget holds it in "
            f"{', '.join(map(repr, held))}. To replace a row, use its name. To add something that none of "
            f"them holds, write {quote(f'new: {name}')}."
        )
    return Meaning(name, doubtful=effects is None)


@lru_cache(maxsize=256)
def _family(name: str) -> str:
    return RowId.parse(name).family


def _rows(effects: Sequence[str], names: Sequence[str]) -> tuple[str, ...]:
    return tuple(name for name in names if name in effects or _family(name) in effects)


def _misspelt(name: str, names: Sequence[str]) -> list[str]:
    typed = _fold(name)[:100]
    known = {row: _fold(row) for row in (*names, *map(_family, names))}
    return [row for row, folded in known.items() if _alike(typed, folded)]


def _alike(typed: str, known: str) -> bool:
    """The letters in common bound the ratio, and cost far less."""
    if 2 * sum(map(known.__contains__, typed)) < _LIKELY_A_TYPO * (len(typed) + len(known)):
        return False
    return SequenceMatcher(None, typed, known).ratio() >= _LIKELY_A_TYPO


def _words(name: str) -> str:
    """In lower case and British spelling, with no accents or punctuation, and with numbers as digits."""
    text = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name[:200])).casefold()
    words = re.findall(
        r"[^\W_]+\+?|\+", text.replace("riz", "ris").replace("niz", "nis").replace("tiz", "tis")
    )
    return " ".join(_NUMERALS.get(word, word) for word in words)


@lru_cache(maxsize=256)
def _fold(name: str) -> str:
    """'Recoil, 1/Z', 'recoil $1/Z^{1}$' and 'recoil 1/Z¹' are one name, as are 'one-loop' and '1-loop'."""
    return re.sub(r"1z$", "1z1", _words(name).replace(" ", ""))
