"""`python -m boundqed`."""

from boundqed.cli import main

if __name__ == "__main__":
    main()
