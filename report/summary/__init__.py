"""The verdict, and the figures and checks behind it."""
