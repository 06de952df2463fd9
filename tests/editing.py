"""Changing a scenario's files as a user would."""

import pandas as pd


def replace_in(file, old, new):
    text = file.read_text(encoding="utf-8-sig")
    assert old in text
    file.write_text(text.replace(old, new, 1), encoding="utf-8")


def append_to(file, text):
    file.write_text(file.read_text(encoding="utf-8-sig") + text + "\n", encoding="utf-8")


def set_cell(file, row, column, value):
    """Rows are numbered as a spreadsheet shows them."""
    frame = pd.read_csv(file, dtype=str)
    frame.loc[row - 2, column] = str(value)
    frame.to_csv(file, index=False)
