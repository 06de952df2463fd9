"""The search for fixed weights, on networks whose tight arcs close hardly any cycles.

There the trees that the moves re-time never change, so they are worked out once and made small.
"""
