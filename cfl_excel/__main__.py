"""`python -m cfl_excel`."""

from cfl_excel.cli import main

if __name__ == "__main__":
    main()
