"""Kernels in machine code: Numba `build`s them once, the `store` keeps them, and `kernels` calls them."""
