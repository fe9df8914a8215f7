"""The inner loops, in C: takes integers as little-endian bytes, and gives them back as such.

The sources in `c/` are built once for each instruction set. `loading.native()` is the widest build
that the processor runs, or None, and then callers take their Python path.
"""
