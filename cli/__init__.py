"""Commands, terminal output and the live preview."""
