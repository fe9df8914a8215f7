"""The read stage for SymPy objects: whatever the user wrote becomes a first-order `System`."""
