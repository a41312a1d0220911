"""Nuclides and their charge distributions."""
