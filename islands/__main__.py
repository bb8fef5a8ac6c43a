"""`python -m islands`."""

from islands.commands import main

main()
