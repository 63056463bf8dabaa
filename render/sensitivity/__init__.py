"""The tables of sensitivity analysis and value of information."""
