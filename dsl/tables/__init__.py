"""Tables, from files or written in place."""
