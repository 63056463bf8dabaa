"""What is worked out from a model's totals. Nothing here reads or writes a file."""
