"""Compute the tables of docs/validation.md at the default accuracy, and write them between their markers."""

import argparse
import re
import sys
import time
from pathlib import Path

import boundqed
from validation.tables import TABLES

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"


def with_table(text, name, table):
    between = re.compile(rf"(?<=<!--{name}-->\n).*?(?=<!--/{name}-->)", re.DOTALL)
    if not between.search(text):
        sys.exit(f"{PAGE} lacks the lines <!--{name}--> and <!--/{name}-->.")
    return between.sub(lambda _: f"\n{table}\n", text)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"all, or some of: {', '.join(TABLES)}")
    parser.add_argument("--workers", type=int, help="local processes; by default one for each core")
    parser.add_argument("--cache-dir", help="where finished work is kept")
    options = vars(parser.parse_args())
    names = options.pop("tables") or list(TABLES)
    if unknown := [name for name in names if name not in TABLES]:
        parser.error(f"there is no table {unknown[0]}; choose from {', '.join(TABLES)}")
    run = {key: value for key, value in options.items() if value is not None}
    for name in names:
        began = time.monotonic()
        try:
            table = TABLES[name](run)
        except boundqed.BoundQEDError as error:
            sys.exit(f"{name}: {error}")
        PAGE.write_text(with_table(PAGE.read_text(encoding="utf-8"), name, table), encoding="utf-8")
        print(f"{name}: {time.monotonic() - began:.0f} s", flush=True)


if __name__ == "__main__":
    main()
