"""A model as a workbook of live formulas.

`inputs` gives each changeable number a cell, `trace` and `moves` lay a cycle out as formulas, `translate` turns
expressions into formulas, and `plan` gathers and places them all. The rest writes the sheets.
"""
