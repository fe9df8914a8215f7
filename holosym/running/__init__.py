"""The run stage: walk from the initial values to a term, in balls, exactly or modulo q."""
