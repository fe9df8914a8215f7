"""Series, rising factorials and the gamma function, on the same engine (sections 4.1 and 5)."""
