"""Run the installed command as a user would, in the current folder, and hold it to a published value."""

import json
import subprocess
import sys
from pathlib import Path


def command(*arguments):
    program = Path(sys.executable).with_name("boundqed")
    return subprocess.run([program, *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout


def require(condition, complaint):
    if not condition:
        sys.exit(complaint)


def check_extras():
    import distributed
    import openpyxl

    import boundqed

    workbook = openpyxl.Workbook()
    workbook.active.append(["ion"])
    workbook.active.append(["Si-28"])
    workbook.save("ions.xlsx")
    here = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 1, "threads_per_worker": 1}
    with distributed.LocalCluster(**here) as cluster:
        options = "--max-order", "1", "--no-cache", "--scheduler", cluster.scheduler_address
        require("Si" in command("g", "--ions", "ions.xlsx", *options), "A workbook on Dask gave no result.")
    require(len(boundqed.load("g.json").to_pandas()), "The data frame is empty.")


if __name__ == "__main__":
    subprocess.run([sys.executable, Path(__file__).with_name("check_kernels.py")], check=True)
    require("budget" in command("--help"), "--help does not list the commands.")
    command("g", "Si-28", "--output", "g.json", "--plot", "g.png")
    value = json.loads(Path("g.json").read_text())["results"][0]["terms"]["two_photon"]["value"]
    print(f"Two-photon exchange in Si-28, from the installed package: {value:.5e}")
    # Yerokhin, Keitel and Harman (2021), Table III
    require(abs(value + 6.8787e-6) < 3e-10, "This is not the published -6.8787(1)e-06.")
    require(Path("g.png").stat().st_size, "The plot is empty.")
    # Every effect, compiled kernels and packaged data included.
    require("total" in command("budget", "Si-28", "--accuracy", "quick").lower(), "The budget has no total.")
    if "--extras" in sys.argv:
        check_extras()
