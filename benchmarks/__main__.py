"""`python -m benchmarks [COMMAND] [--quick]`."""

import argparse

from benchmarks import (
    deriving,
    functions,
    gamma,
    infinity,
    lists,
    methods,
    products,
    scaling,
    table,
    tune,
)

COMMANDS = {
    "table": table.main,
    "figure1": methods.figure,
    "auto": methods.automatic,
    "first": methods.first_calls,
    "steps": methods.steps,
    "gamma": gamma.table,
    "figure2": gamma.figure,
    "functions": functions.table,
    "bit_burst": functions.figure,
    "infinity": infinity.table,
    "shift": gamma.shift,
    "deriving": deriving.table,
    "lists": lists.table,
    "wilson": scaling.wilson,
    "workers": scaling.workers,
    "memory": scaling.memory,
    "products": products.table,
    "tune": tune.main,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("command", nargs="?", default="table", choices=COMMANDS)
    parser.add_argument("--quick", action="store_true", help="leave out the slowest rows")
    parser.add_argument("--only", help="run the rows of the table whose work has this text")
    arguments = parser.parse_args()
    if arguments.only:
        table.main(arguments.quick, arguments.only)
    else:
        COMMANDS[arguments.command](arguments.quick)
