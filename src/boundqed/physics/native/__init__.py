"""Kernels in machine code: a `compiler` `build`s them once, the `store` keeps them, `kernels` calls them."""
