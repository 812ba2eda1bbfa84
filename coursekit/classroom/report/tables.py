"""Write tables as CSV and as Excel workbooks, in which text is never read as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

Table = Sequence[Sequence[float | str]]


def as_csv(table: Table) -> bytes:
    """Return the table in UTF-8, with an apostrophe before text that looks like a formula."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_cell, line) for line in table)
    return text.getvalue().encode(errors="replace")


def _csv_cell(value: float | str) -> str:
    if not isinstance(value, str):
        return f"{value:g}"
    return f"'{value}" if re.match(r"\s*[-=+@]", value) else value


def as_xlsx(table: Table) -> bytes:
    """Return the table as a workbook of one sheet."""
    from openpyxl import Workbook

    book = Workbook()
    fill_sheet(book.active, table, [18] * len(table[0]))
    return workbook_bytes(book)


def fill_sheet(sheet: Any, table: Table, widths: Iterable[int]) -> None:
    """Put a table in a worksheet. Text is stored as text, and an empty text as no value."""
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.utils import get_column_letter

    for row, line in enumerate(table, 1):
        for column, value in enumerate(line, 1):
            if not isinstance(value, str):
                sheet.cell(row, column, value)
            elif value:
                text = ILLEGAL_CHARACTERS_RE.sub("", value.encode(errors="replace").decode())
                cell = sheet.cell(row, column, text)
                cell.data_type, cell.quotePrefix = "s", True
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width


def workbook_bytes(book: Any) -> bytes:
    """Return the content of a workbook's .xlsx file."""
    book.save(file := io.BytesIO())
    return file.getvalue()
