"""Colours as GTFS writes them."""

import pandas as pd


def hex_colours(text: pd.Series) -> pd.Series:
    """Six digits, or blank. A spreadsheet takes 009933 for a number, and people write a # before it."""
    digits = text.str.removeprefix("#").str.removesuffix(".0").str.upper()
    digits = digits.mask(digits.str.fullmatch(r"\d{1,5}"), digits.str.zfill(6))
    return digits.where(digits.str.fullmatch("[0-9A-F]{6}"))
