"""Figures, plots, reports and workbooks. Nothing here computes a result."""
