"""From the syntax tree to the graph: families expanded, names resolved."""
