"""Files that are refused, and the ways in which programs save formulas."""

import re
import zipfile

import pytest

from cfl_excel.workbook.files import archive, opening
from cfl_excel.workbook.reader import read_workbook
from cfl_excel.workbook.reading.tables import rows as table_rows
from cfl_excel.workbook.schema import limits
from tests.workbook.books import essence, market, only_fault, put, rewrite, save, says, workbook_of

LEADER_PROFIT = "xl/worksheets/sheet5.xml"
COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504)
XML_2003 = '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Table><Row>'
ODS_MANIFEST = '<manifest type="application/vnd.oasis.opendocument.spreadsheet">{}</manifest>'


def zipped(path, parts):
    with zipfile.ZipFile(path, "w") as file:
        for name, content in parts.items():
            file.writestr(name, content)
    return path


def test_a_missing_file_and_a_folder(tmp_path):
    assert "There is no file" in only_fault(tmp_path / "absent.xlsx").found
    assert "is a folder" in only_fault(tmp_path).found


def test_a_file_that_another_program_holds(tmp_path, monkeypatch):
    def denied(*_):
        raise PermissionError(13, "Permission denied")

    path = save(market(), tmp_path)
    monkeypatch.setattr(type(path), "open", denied)
    assert "cannot be read (Permission denied)" in only_fault(path).found


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (b"", "is empty"),
        (b"\x89PNG\0\0", "is not a workbook"),
        (b"Site,Cost\nLyon,5\n", "CSV"),
        ("Site\tCost\nLyon\t5\n".encode("utf-16"), "CSV"),
        (b'<html xmlns:x="urn:schemas-microsoft-com:office:excel"><body>', "(HTML)"),
        (b"\xef\xbb\xbf\r\n<TABLE border=1><TR><TD>Site", "(HTML)"),
        (b"MIME-Version: 1.0\n\n<html>", "(MHTML)"),
        (XML_2003.encode(), "XML Spreadsheet 2003"),
        (XML_2003.encode("utf-16"), "XML Spreadsheet 2003"),
        (b"<office:document><table:table><table:table-row>", ".fods"),
        (b"%PDF-1.7", "PDF"),
        (b"PK\x03\x04 cut short", "damaged"),
        (COMPOUND_FILE, "damaged"),
        (COMPOUND_FILE + "EncryptedPackage".encode("utf-16-le"), "password"),
        ({"word/document.xml": "<document/>"}, "Word document"),
        ({"Index/Document.iwa": ""}, "Apple Numbers"),
        ({"study/plan.xlsx": ""}, "zip archive"),
        ({"xl/workbook.bin": ""}, ".xlsb"),
        ({"META-INF/manifest.xml": ODS_MANIFEST.format("<encryption-data/>")}, "password"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_readable_workbook(content, phrase, tmp_path):
    path = tmp_path / "plan.xlsx"
    zipped(path, content) if isinstance(content, dict) else path.write_bytes(content)
    assert phrase in only_fault(path).found


def test_a_damaged_sheet_is_not_taken_for_an_empty_one(tmp_path):
    fault = only_fault(rewrite(save(market(), tmp_path), LEADER_PROFIT, lambda xml: xml[:-200]))
    assert (fault.sheet, "damaged" in fault.found) == ("Leader profit", True)


def test_someone_elses_workbook(tmp_path):
    assert "none of the input sheets" in only_fault({"Sheet1": [[1]]}, tmp_path).found


def test_a_results_workbook(tmp_path):
    marked = workbook_of(market())
    marked.properties.keywords = "cfl-excel results"
    unmarked = {"Summary": [], "Assignments": [], "Customers": [["Customer"], ["Lyon"]]}
    for source in (marked, unmarked, {**unmarked, "Sites": [["Site", "Profit"], ["Lyon", 1]]}):
        assert "results workbook" in only_fault(source, tmp_path).found


def test_result_sheets_copied_into_the_input_are_ignored(tmp_path, clean):
    path = save({**market(), "Summary": [], "Assignments": []}, tmp_path)
    assert essence(read_workbook(path)) == clean


@pytest.mark.parametrize("name", ["plan.xlsm", "PLAN.XLS", "plan"])
def test_the_content_tells_the_format(name, tmp_path, clean):
    assert essence(read_workbook(str(save(market(), tmp_path, name)))) == clean


@pytest.mark.parametrize("part", [LEADER_PROFIT, "xl/workbook.xml", "xl/styles.xml"])
def test_entities_are_not_expanded(part, tmp_path):
    declaration = b'<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>'
    path = rewrite(save(market(), tmp_path), part, lambda xml: declaration + xml)
    assert "entities" in only_fault(path).found


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_loaded(tmp_path):
    workbook = workbook_of(market())
    workbook["Leader profit"]["XFD1048576"] = 1
    assert "row 1,048,576 and column XFD" in only_fault(workbook, tmp_path).found


def test_repeated_ods_cells_are_refused_before_they_are_expanded(tmp_path):
    content = (
        '<body><table:table table:name="Sites"><table:table-row table:number-rows-repeated="99999">'
        '<table:table-cell table:number-columns-repeated="16000" office:value-type="float" '
        'office:value="1"/></table:table-row></table:table></body>'
    )
    parts = {"META-INF/manifest.xml": ODS_MANIFEST.format(""), "content.xml": content}
    assert "limit of 8,000,000 cells" in only_fault(zipped(tmp_path / "plan.ods", parts)).found


@pytest.mark.parametrize(
    ("module", "limit", "value", "phrase"),
    [
        (limits, "MAX_DCS", 4, "5 sites and existing DCs; the limit is 4"),
        (limits, "MAX_CUSTOMERS", 3, "4 customers; the limit is 3"),
        (limits, "MAX_MATRIX_CELLS", 19, "20 DC and customer pairs"),
        (archive, "MAX_UNPACKED_BYTES", 1000, "unpacks to"),
        (table_rows, "MAX_FILLED_ROWS", 3, "rows are filled"),
        (opening, "MAX_FILE_BYTES", 1000, "larger than the limit"),
    ],
)
def test_input_past_a_limit(module, limit, value, phrase, tmp_path, monkeypatch):
    monkeypatch.setattr(module, limit, value)
    assert phrase in only_fault(market(), tmp_path).found


def with_saved_results(folder, formulas):
    """The market, with formulas in Leader profit, from a library that stores these results."""
    path = save(put(market(), Leader_profit=dict.fromkeys(formulas, "=Z1")), folder)

    def with_result(cell):
        return b"%s<v>%d</v>" % (cell[1], formulas[cell[2].decode()])

    unsaved = re.compile(rb'(<c r="(\w+)"><f>Z1</f>)<v(?: ?/>|></v>)')
    return rewrite(path, LEADER_PROFIT, lambda xml: unsaved.sub(with_result, xml))


def test_a_formula_is_read_by_its_saved_result(tmp_path, clean):
    assert essence(read_workbook(with_saved_results(tmp_path, {"B2": 2500}))) == clean


def test_a_formula_whose_result_is_empty_text_is_blank(tmp_path, clean):
    path = save(put(market(), Leader_profit={"D2": '=""'}), tmp_path)
    rewrite(path, LEADER_PROFIT, lambda xml: xml.replace(b'<c r="D2"', b'<c r="D2" t="str"'))
    assert essence(read_workbook(path)) == clean


def test_zeros_stored_for_every_formula_are_not_results(tmp_path):
    fault = only_fault(with_saved_results(tmp_path, {"B2": 0, "C4": 0}))
    assert (fault.cells, "never been calculated" in fault.found) == (("B2", "C4"), True)


def test_a_doubtful_zero_among_real_results_gives_a_warning(tmp_path):
    problem = read_workbook(with_saved_results(tmp_path, {"B2": 2500, "C4": 0}))
    assert says(problem.warnings, "cell C4", "may never have been calculated")


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: xml.replace(b"><", b">\n<").replace(b'"', b"'"),
    ],
    ids=["no addresses", "prefixes", "line breaks"],
)
def test_an_error_is_found_however_the_xml_is_written(change, tmp_path):
    path = save(put(market(), Leader_profit={"D2": 1, "C5": 1, "D4": "#REF!"}), tmp_path)
    assert only_fault(rewrite(path, LEADER_PROFIT, change)).cells == ("D4",)
