"""The far end of `timing.in_new_process`."""

import json
import sys
from importlib import import_module

if __name__ == "__main__":
    module, function, arguments = sys.argv[1:]
    print(
        json.dumps(getattr(import_module(f"benchmarks.{module}"), function)(*json.loads(arguments)))
    )
