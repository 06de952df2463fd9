"""From what a command was given to checked cases."""
