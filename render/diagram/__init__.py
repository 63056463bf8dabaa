"""Drawing a chart: its layout, its DOT, and the pictures that Graphviz makes of that."""
