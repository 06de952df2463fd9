"""Mixed-integer programmes, for proofs and bounds."""
