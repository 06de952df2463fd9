"""The mixed-integer programme, for bounds and proofs."""
