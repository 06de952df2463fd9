"""A plan in other people's formats. Each has `write(plan, path)`, which returns notes on what it assumed."""
