"""Ions, numbers and files as people write them. Nothing here imports NumPy."""
