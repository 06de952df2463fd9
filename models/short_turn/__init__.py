"""short_turn"""
