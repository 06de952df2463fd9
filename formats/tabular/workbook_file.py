"""Writing a workbook in which text stays text."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

WIDEST_COLUMN = 40


def write_workbook(sheets: Mapping[str, pd.DataFrame], path: Path) -> None:
    """A sheet for each frame, under a header row that stays in view. Timedeltas are times of day."""
    book = Workbook()
    book.remove(book.active)
    for name, frame in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.oddHeader.center.text = "&A"  # the sheet's name
        times = frame.select_dtypes("timedelta")
        has_seconds = (times % pd.Timedelta(minutes=1) > pd.Timedelta(0)).any(axis=None)
        for column, (heading, values) in enumerate(frame.items(), start=1):
            _write_column(sheet, column, heading, values, "[hh]:mm:ss" if has_seconds else "[hh]:mm")
    book.save(path)


def _write_column(
    sheet: Worksheet, column: int, heading: object, values: pd.Series, time_format: str
) -> None:
    contents = [heading, *values.astype(object).where(values.notna(), None)]
    for row, content in enumerate(contents, start=1):
        is_text = isinstance(content, str)
        cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", content) if is_text else content)
        if is_text:
            # Or "=A1" would be a formula, and Excel would turn an edited 007 into 7.
            cell.data_type, cell.number_format = "s", "@"
        elif isinstance(content, pd.Timedelta):
            cell.number_format = time_format
    sheet.cell(1, column).font = Font(bold=True)
    if pd.api.types.is_timedelta64_dtype(values):
        sheet.cell(1, column).alignment = Alignment(text_rotation=90, horizontal="center")
        width = len(time_format)
    else:
        width = min(max(len(str(content)) for content in contents) + 2, WIDEST_COLUMN)
    sheet.column_dimensions[get_column_letter(column)].width = width
