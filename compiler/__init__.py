"""From syntax tree to graph, checks and proofs, and numpy source."""
