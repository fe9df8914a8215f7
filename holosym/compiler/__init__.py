"""The compile stage: a `System` becomes integer polynomial matrices, with its singular steps."""
