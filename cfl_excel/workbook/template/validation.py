"""Excel's checks of typed values, and its drop-downs."""

import math

from openpyxl.worksheet.datavalidation import DataValidation

from cfl_excel.workbook.schema.kinds import ValueKind
from cfl_excel.workbook.writing import SheetWriter


def validate(page: SheetWriter, cells: str, kind: ValueKind, *, only_advise: bool = False) -> None:
    """Have Excel check what is typed into a range such as B2:B9."""
    if kind.form == "text":
        return
    rule = _rule(kind, first_cell=cells.partition(":")[0])
    rule.allowBlank = rule.showErrorMessage = True
    rule.errorTitle, rule.error = "Check this value", f"Type {kind.expects}."
    if only_advise:
        rule.errorStyle = "information"
    rule.add(cells)
    page.worksheet.data_validations.append(rule)


def _rule(kind: ValueKind, first_cell: str) -> DataValidation:
    if kind.form == "word":
        return DataValidation("list", formula1=f'"{",".join(kind.words)}"')
    low, high = max(kind.low, -1e15), min(kind.high, 1e15)
    whole = kind.form == "whole number"
    if not kind.words:
        return DataValidation(
            "whole" if whole else "decimal", formula1=f"{low:.16g}", formula2=f"{high:.16g}"
        )
    tests = [f"{first_cell}>={low:g}" if math.isfinite(kind.low) else "TRUE"]
    tests += [f"{first_cell}=INT({first_cell})"] * whole
    words = ",".join(f'{first_cell}="{word}"' for word in kind.words)
    formula = f"IF(ISNUMBER({first_cell}),AND({','.join(tests)}),OR({words}))"
    return DataValidation("custom", formula1=formula)
