"""What nearly every task needs, for a worker to import while it has none yet."""

import llvmlite.binding  # noqa: F401
import numpy.polynomial  # noqa: F401

from boundqed.physics import system  # noqa: F401
from boundqed.physics.native import kernels, store  # noqa: F401
