"""The shape of a model file. One definition gives validation and the JSON Schema."""
