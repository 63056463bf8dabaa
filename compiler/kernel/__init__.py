"""From lowered variants to numpy source, and running it."""
