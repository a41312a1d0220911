"""Release 0.1.0 wrote the files in released/, and 0.2.0 those in released_0.2.0/. Never regenerate them."""

import io
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
import sample_results as sample

import boundqed

RELEASED = Path(__file__).parent / "released"
NAMES = ["scan", "budget", "hfs", "energy"]
SECOND = Path(__file__).parent / "released_0.2.0"


def contained(old, new):
    if isinstance(old, dict):
        return all(key in new and contained(item, new[key]) for key, item in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(contained, old, new))
    return old == new


@pytest.mark.parametrize("name", NAMES)
def test_json_and_pickle_open_whole(name):
    loaded = boundqed.load(RELEASED / f"{name}.json")
    unpickled = pickle.loads((RELEASED / f"{name}.pickle").read_bytes())
    assert contained(json.loads((RELEASED / f"{name}.json").read_text()), unpickled.to_dict())
    assert (unpickled, hash(unpickled), repr(unpickled)) == (loaded, hash(loaded), str(loaded))
    old, new = (each[0] if name == "scan" else each for each in (unpickled, loaded))
    assert old.ion.electrons == 3
    assert old.total - new.total == 0


def saved(name, ending):
    path = SECOND / f"{name}.{ending}"
    return boundqed.load(path) if ending == "json" else pickle.loads(path.read_bytes())


@pytest.mark.parametrize("name", sorted(path.stem for path in SECOND.glob("*.json")))
def test_results_with_named_errors_open_whole(name):
    loaded, unpickled = saved(name, "json"), saved(name, "pickle")
    assert json.loads((SECOND / f"{name}.json").read_text()) == unpickled.to_dict()
    assert (unpickled, hash(unpickled), repr(unpickled)) == (loaded, hash(loaded), str(loaded))
    assert all(loaded.render(format) for format in ("csv", "latex", "html"))


def test_a_bare_term_and_a_bare_row_open_whole():
    for bare, whole in (("term", "recoil"), ("row", "budget_ca40")):
        number, total = saved(bare, "pickle"), saved(whole, "json").total
        assert number == total and number.uncertainty > 0
        assert number - total == 0


@pytest.mark.parametrize("endings", [("json", "pickle"), ("pickle", "json")])
def test_saved_errors_still_cancel(endings):
    light, heavy = (saved(f"budget_ca{a}", ending).total for a, ending in zip((40, 48), endings, strict=True))
    shift, expected = light - heavy, saved("difference", "json").total
    assert shift.value == pytest.approx(expected.value, abs=1e-15)
    assert shift.uncertainty == pytest.approx(expected.uncertainty, rel=1e-6, abs=0)
    assert shift.uncertainty < light.uncertainty / 30


class PublicNames(pickle.Unpickler):
    def find_class(self, module, name):
        assert (module == "boundqed" and name in boundqed.__all__) or name == "dict"
        return super().find_class(module, name)


@pytest.mark.parametrize("protocol", [2, pickle.HIGHEST_PROTOCOL])
def test_new_pickles_name_only_what_is_public(protocol):
    results = [
        *(boundqed.load(RELEASED / f"{name}.json") for name in NAMES),
        sample.radiative(),
        sample.difference(),
    ]
    things = [*results, results[1].total, results[2].total * 2, results[2].ion]
    loaded = PublicNames(io.BytesIO(pickle.dumps(things, protocol))).load()
    assert loaded == things
    assert list(map(hash, loaded)) == list(map(hash, things))


def test_showing_a_result_does_not_load_numpy():
    script = f"""
import sys, boundqed
for name in {NAMES}:
    result = boundqed.load({str(RELEASED)!r} + f"/{{name}}.json")
    for format in ("table", "json", "csv", "latex", "html", "markdown"):
        result.render(format)
print(result.total * 2)
assert "numpy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
