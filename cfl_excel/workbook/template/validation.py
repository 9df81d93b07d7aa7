"""Excel's checks of typed values, and its drop-downs."""

import math

from openpyxl.worksheet.datavalidation import DataValidation

from cfl_excel.workbook.schema import kinds
from cfl_excel.workbook.schema.kinds import ValueKind
from cfl_excel.workbook.writing import SheetWriter


def validate(page: SheetWriter, cells: str, kind: ValueKind) -> None:
    """Have Excel check what is typed into a range such as B2:B9. Every known word is allowed."""
    if kind.form == "text":
        return
    if kind.form == "word":
        rule = DataValidation("list", formula1=f'"{",".join(kind.words)}"')
        # Excel's lists mind capitals, and know neither synonyms nor the firms' names.
        rule.errorStyle = "warning"
        rule.showErrorMessage = not kind.synonyms and kind is not kinds.OWNER
    else:
        rule = DataValidation("custom", formula1=_test(kind, cells.partition(":")[0]))
        rule.showErrorMessage = True
    rule.allowBlank, rule.sqref = True, cells
    rule.errorTitle, rule.error = "Check this value", f"Type {kind.expects}."
    page.worksheet.data_validations.append(rule)


def _test(kind: ValueKind, cell: str) -> str:
    """A formula that is true of any number or word of that kind."""
    conditions = []
    if math.isfinite(kind.low):
        conditions.append(f"{cell}>={kind.low:G}")
    if math.isfinite(kind.high):
        conditions.append(f"{cell}<={kind.high:G}")
    if kind.form == "whole number":
        conditions.append(f"{cell}=INT({cell})")
    words = [f'TRIM({cell})="{word}"' for word in (*kind.words, *kind.synonyms)]
    if kind in (kinds.LATITUDE, kinds.LONGITUDE):
        words = ["TRUE"]  # Compass letters, minutes and seconds are left to the reader.
    if_number, if_text = ",".join(conditions) or "TRUE", ",".join(words) or "FALSE"
    return f"IF(ISNUMBER({cell}),AND({if_number}),OR({if_text}))"
