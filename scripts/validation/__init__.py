"""What write_validation.py puts into the validation page."""
