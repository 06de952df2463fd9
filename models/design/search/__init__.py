"""Simulated annealing over alignments."""
