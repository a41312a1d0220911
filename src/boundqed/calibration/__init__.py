"""The rules for the orders left out, tried on series whose sums the all-order solver knows."""

from boundqed.calibration.study import calibrate

__all__ = ["calibrate"]
