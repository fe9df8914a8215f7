"""The ways to reach a `Goal`, one to a file. Each is a `Strategy`, and has a line in `dispatch`."""
