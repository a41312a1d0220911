"""Reading and running the examples of the manual, for refresh_examples.py and tests/docs."""
