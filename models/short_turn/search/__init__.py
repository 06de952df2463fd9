"""Simulated annealing over schedules, from regular ones."""
