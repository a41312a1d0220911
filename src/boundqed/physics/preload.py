"""What nearly every task needs, for a worker to import while it has none yet."""

from contextlib import suppress

import numpy.polynomial  # noqa: F401
import platformdirs  # noqa: F401

from boundqed.physics import system  # noqa: F401
from boundqed.physics.native import kernels  # noqa: F401

with suppress(Exception):  # without LLVM, `kernels` falls back on NumPy and says why
    from boundqed.physics.native import store  # noqa: F401
