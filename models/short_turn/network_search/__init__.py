"""The search on a network, with its own fast simulation. Here all times are whole seconds."""
