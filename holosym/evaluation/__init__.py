"""From a question to an answer that is exact or proved, with whatever is nested in it."""
