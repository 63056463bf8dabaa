"""What a diagram shows, worked out from the compiled graph."""
