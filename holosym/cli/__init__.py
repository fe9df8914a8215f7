"""The `holosym` command.

Takes the words of a command line. Gives a result on standard output, or one message on standard
error, and an exit status.
"""

from holosym.cli.command import main

__all__ = ["main"]
