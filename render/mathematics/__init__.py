"""Typesetting: an expression is laid out once as terms, and then written as MathML, LaTeX or Word's OMML."""
