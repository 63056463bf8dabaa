"""Plots, drawn with matplotlib. Each can be read in greyscale: series differ in dash, marker or hatch."""
