"""Colours as GTFS writes them."""

import pandas as pd

LUMA_WEIGHTS, MID_LUMA = (0.299, 0.587, 0.114), 128


def hex_colours(text: pd.Series) -> pd.Series:
    """Six digits, or blank. A spreadsheet takes 009933 for a number, and people write a # before it."""
    digits = text.str.removeprefix("#").str.removesuffix(".0").str.upper()
    digits = digits.mask(digits.str.fullmatch(r"\d{1,5}"), digits.str.zfill(6))
    return digits.where(digits.str.fullmatch("[0-9A-F]{6}"))


def text_colour(background: str) -> str:
    """Black or white, whichever is easier to read on it."""
    luma = sum(weight * value for weight, value in zip(LUMA_WEIGHTS, bytes.fromhex(background), strict=True))
    return "000000" if luma > MID_LUMA else "FFFFFF"
