"""Building kernels in a process of their own, from both sides.

Numba's settings are global, and those for debugging make code that cannot stand alone. There none of the
user's reaches it, nothing that we teach Numba reaches the user's, and a crash of LLVM ends nobody's run.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Sequence

from boundqed.errors import CalculationError
from boundqed.physics.native import fallback, store

_PROGRAM = "import sys; from boundqed.physics.native.compiler import serve; serve(sys.argv[1:])"
_REPLY = b"boundqed kernels follow"  # since a sitecustomize or Numba may print


def compiled(modules: Sequence[str]) -> list[store.Library]:
    """The kernels of each module. One process builds them all, as Numba is slow to start."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    path = os.pathsep.join(map(os.path.abspath, sys.path))
    done = subprocess.run(
        [sys.executable, "-P", "-W", "ignore", "-c", _PROGRAM, *modules],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        cwd=os.path.abspath(os.sep),  # Numba reads a .numba_config.yaml in the current folder
        env=environment | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
    )
    if done.returncode == -9:  # SIGKILL is how the system takes back memory
        raise MemoryError
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().splitlines()[-1:]
        raise CalculationError(*last_words or [f"The compiler ended with status {done.returncode}."])
    libraries = pickle.loads(done.stdout.partition(_REPLY)[2])
    if list(libraries) != list(map(store.file_name, modules)):
        raise CalculationError("Their source has changed since boundqed was imported.")
    return list(libraries.values())


def serve(modules: Sequence[str]) -> None:
    """The compiler's main program."""
    gc.disable()  # searching Numba's many objects for cycles would only take time
    try:
        from boundqed.physics.native.build import build

        libraries = {store.file_name(module): build(module) for module in modules}
    except Exception as error:
        sys.exit(fallback.reason(error))
    sys.stdout.buffer.write(_REPLY + pickle.dumps(libraries))
    sys.stdout.flush()
    os._exit(0)  # nobody should wait while Python takes Numba apart
