"""The paper's tables and figure, computed, beside the published values."""

from boundqed.reproduce.run import reproduce_paper

__all__ = ["reproduce_paper"]
