"""Timings beside peers, with the answers checked. Run `python -m benchmarks --help`."""
