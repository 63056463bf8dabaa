"""From text to a typed syntax tree with source spans."""
