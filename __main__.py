"""`python -m malliavin` is the command."""

from .api.command import main

if __name__ == "__main__":
    main()
