"""The present stage: results as the user's own types, that print at any length."""
