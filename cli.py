"""The judge's entry: python cli.py FILE -t 60 -s 1."""

import sys

from islands.commands import main

if __name__ == "__main__":
    main(["solve", *sys.argv[1:]])
