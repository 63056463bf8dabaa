"""Proving that rows are valid over the box of parameter ranges, or finding values at which they are not."""
