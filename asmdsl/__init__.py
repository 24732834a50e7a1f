"""Plan an assembly line from a text spec: sequence, stations and proofs."""
