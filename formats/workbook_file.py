"""Writing a workbook in which text stays text."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

WIDEST_COLUMN = 40


def write_workbook(sheets: Mapping[str, pd.DataFrame], path: Path) -> None:
    """A sheet for each frame, under a header row that stays in view."""
    book = Workbook()
    book.remove(book.active)
    for name, frame in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for column, (heading, values) in enumerate(frame.items(), start=1):
            contents = [heading, *values.astype(object).where(values.notna(), None)]
            for row, content in enumerate(contents, start=1):
                is_text = isinstance(content, str)
                cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", content) if is_text else content)
                if is_text:
                    # Or "=A1" would be a formula, and Excel would turn an edited 007 into 7.
                    cell.data_type, cell.number_format = "s", "@"
            sheet.cell(1, column).font = Font(bold=True)
            width = max(len(str(content)) for content in contents) + 2
            sheet.column_dimensions[get_column_letter(column)].width = min(width, WIDEST_COLUMN)
    book.save(path)
