"""One file for each generator. The runner finds them by itself."""
