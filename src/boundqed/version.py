"""The version, stated once. The build reads it from here; importlib.metadata is slow to import."""

VERSION = "0.1.0"
