"""Write docs/reference.md from the docstrings of the public names."""

import argparse
import dataclasses
import inspect
import sys
from pathlib import Path

import boundqed
from boundqed.api.keywords import _MEANINGS

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
PLUMBING = {"implied", "from_errors", "from_term"}  # how the package itself builds and saves numbers
OPENING = """# Public names

`scripts/write_reference.py` writes this from the docstrings. `help(boundqed.budget)` says more.
"""


def summary(thing):
    return " ".join((inspect.getdoc(thing) or "").partition("\n\n")[0].split())


def call(name, function):
    """Keyword-only arguments have a table of their own."""
    parameters = [own for own in inspect.signature(function).parameters.values() if own.name != "self"]
    shown = [
        own.name if own.default is own.empty else f"{own.name}={own.default!r}"
        for own in parameters
        if own.kind is not own.KEYWORD_ONLY
    ]
    return f"`{name}({', '.join(shown + ['…'] * (len(shown) < len(parameters)))})`"


def table(headings, rows):
    lines = [headings, ["-"] * len(headings), *rows]
    return "".join("|" + "|".join(cell.replace("|", r"\|") for cell in line) + "|\n" for line in lines)


def briefly(some, everyone):
    lacking = [name for name in everyone if name not in some]
    return ", ".join(some) if len(some) <= len(lacking) + 1 else "not " + ", ".join(lacking)


def keywords(functions):
    taken = {name: inspect.signature(function).parameters for name, function in functions.items()}
    computing = [name for name in taken if taken[name].keys() & _MEANINGS.keys()]
    groups = {}
    for keyword, meaning in _MEANINGS.items():
        takers = tuple(name for name in computing if keyword in taken[name])
        groups.setdefault(takers, []).append([f"`{keyword}`", meaning])
    common = groups.pop(tuple(computing))
    others = [
        [briefly(takers, computing) if n == 0 else "″", *row]
        for takers in sorted(filter(None, groups), key=len, reverse=True)
        for n, row in enumerate(groups[takers])
    ]
    return [
        "The default comes first. Every function that computes takes these:\n",
        table(["keyword", "meaning"], common),
        "Some take these:\n",
        table(["functions", "keyword", "meaning"], others),
    ]


def methods(classes):
    """Each documented method once, under the classes that share it."""
    owners = {}
    for name, kind in classes.items():
        for member, method in inspect.getmembers(kind, inspect.isroutine):
            if member[0] == "_" or member in PLUMBING:
                continue
            if method.__module__.startswith("boundqed") and summary(method):
                owners.setdefault(f"- {call(member, method)}: {summary(method)}\n", []).append(name)
    groups = {}
    for item, names in owners.items():
        groups.setdefault(", ".join(names), []).append(item)
    return [f"Of {names}:\n\n{''.join(items)}" for names, items in groups.items()]


def page():
    public = {name: getattr(boundqed, name) for name in boundqed.__all__}
    functions = {name: own for name, own in public.items() if inspect.isfunction(own)}
    classes = {name: own for name, own in public.items() if inspect.isclass(own)}
    results = {name: own for name, own in classes.items() if dataclasses.is_dataclass(own)}
    errors = {name: own for name, own in classes.items() if name not in results}
    return "\n".join(
        [
            OPENING,
            "## Functions\n",
            table(["function", "gives"], [[call(n, own), summary(own)] for n, own in functions.items()]),
            "## Keywords\n",
            *keywords(functions),
            "## Results\n",
            table(["class", "holds"], [[f"`{name}`", summary(own)] for name, own in results.items()]),
            "## Methods\n",
            *methods(results),
            "## Errors\n",
            table(["class", "means"], [[f"`{name}`", summary(own)] for name, own in errors.items()]),
        ]
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if the page is stale")
    if not parser.parse_args().check:
        PAGE.write_text(page(), encoding="utf-8")
    elif not PAGE.exists() or PAGE.read_text(encoding="utf-8") != page():
        sys.exit("docs/reference.md is stale: run python scripts/write_reference.py.")


if __name__ == "__main__":
    main()
