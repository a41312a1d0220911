"""Draw docs/figures/budget.svg, the README's figure of the g factor budget of Li-like silicon.

Usage: python scripts/draw_readme_figure.py [SAVED.json]

Without a saved result, the budget is computed.
"""

import argparse
from pathlib import Path

from matplotlib import rc_context

import boundqed

TARGET = Path(__file__).resolve().parent.parent / "docs" / "figures" / "budget.svg"


def main() -> None:
    parser = argparse.ArgumentParser(description="Draw the README's figure.")
    parser.add_argument("saved", nargs="?", help="a budget saved as JSON")
    saved = parser.parse_args().saved
    try:
        budget = boundqed.load(saved) if saved else boundqed.budget("Si-28")
    except boundqed.InputError as error:
        parser.error(str(error))
    TARGET.parent.mkdir(exist_ok=True)
    # White, for dark pages; without a date or random names, so that the same numbers give the same file.
    with rc_context({"svg.hashsalt": "boundqed"}):
        budget.plot(columns=2).savefig(TARGET, facecolor="white", metadata={"Date": None})


if __name__ == "__main__":
    main()
