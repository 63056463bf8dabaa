"""What a reviewer asks of a model: whether it behaves, and how it differs from another."""
