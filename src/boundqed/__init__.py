"""Bound-state QED for few-electron ions."""
