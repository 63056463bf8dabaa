"""Sensitivity analysis and value of information. Each is a few batched calls of the kernel."""
