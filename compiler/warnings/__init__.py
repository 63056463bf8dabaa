"""What a reviewer would ask about a model that is valid."""
