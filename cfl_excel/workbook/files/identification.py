"""Saying what a file is, when it is no workbook that can be read."""

import codecs
import re
from collections.abc import Collection

SAVE_AS = "Open it in Excel and use Save As > Excel Workbook (.xlsx)."
GIVE_A_WORKBOOK = (
    "Give an .xlsx, .xlsm, .xls or .ods file; 'cfl-excel template' writes one to fill in."
)
_ONE_TABLE = (
    "It holds one table at most. Paste that into the workbook that 'cfl-excel template' writes, "
    "or open it in Excel, add the other sheets and use Save As > Excel Workbook (.xlsx)."
)
_ONE_SHEET = (
    "A CSV file holds one sheet. Put a file for each sheet in a folder, such as Sites.csv and "
    "Customers.csv, and give that folder."
)
# The first pattern that fits tells what the file is, and what to do.
_BY_CONTENT = (
    (r"\A%pdf", "a PDF document", GIVE_A_WORKBOOK),
    (r"\Amime-version:|multipart/related", "a web page (MHTML)", SAVE_AS),
    (r"<(!doctype )?html|<table[\s>].*<t[rdh][\s>]", "a web page (HTML)", SAVE_AS),
    (r"urn:schemas-microsoft-com:office:spreadsheet", "an XML Spreadsheet 2003 file", SAVE_AS),
    (
        r"<office:document",
        "a flat OpenDocument file (.fods)",
        "Open it in LibreOffice and use Save As, with the type .xlsx or .ods.",
    ),
    (
        r'"doc_id"',
        "a link to a Google sheet",
        "In Google Sheets, use File > Download > Microsoft Excel.",
    ),
    (r"\A\s*<", "an XML file", SAVE_AS),
    (r"\A\t[\x00\x02\x04\x08]", "in the format of Excel 4 or older", SAVE_AS),
    (r"\Aid;p", "a SYLK file", _ONE_TABLE),
    (r"\A[^\x00-\x08]*[,;\t][^\x00-\x08]*\Z", "a text file (CSV or the like)", _ONE_SHEET),
)
_BY_PART = (
    (r"^word/", "a Word document", GIVE_A_WORKBOOK),
    (r"^ppt/", "a PowerPoint presentation", GIVE_A_WORKBOOK),
    (r"\.iwa$", "an Apple Numbers file", "In Numbers, use File > Export To > Excel."),
    (r"\.(xls[xm]?|ods)$", "a zip archive", "Extract the workbook from it, and give that."),
    (r"\.[ct]sv$", "a zip archive", "Extract its CSV files into a folder, and give that."),
)


def identify(content: bytes, parts: Collection[str] = ()) -> tuple[str, str]:
    """What the file is, such as 'a PDF document', and what to do. `parts` are those of a zip."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    start = content[:20_000].decode("utf-16" if wide else "utf-8-sig", errors="replace")
    text, patterns = ("\n".join(parts), _BY_PART) if parts else (start, _BY_CONTENT)
    for pattern, what, remedy in patterns:
        if re.search(pattern, text, re.IGNORECASE | re.DOTALL | re.MULTILINE):
            return what, remedy
    return "" if content else "empty", GIVE_A_WORKBOOK
