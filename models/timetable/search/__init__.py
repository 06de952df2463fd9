"""A population of timetables, improved by simulated annealing."""
