"""`sojourn edit`: a local page with the model's text beside its diagram, proofs and results."""
