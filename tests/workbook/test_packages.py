"""An .xlsx as export tools pack it, its unusual cells, and its size."""

import datetime
import re
import struct
import zipfile

import pytest

from cfl_excel.workbook.files import archive, xlsx, xlsx_scan
from cfl_excel.workbook.reader import read_workbook
from tests.workbook.books import (
    essence,
    faults_of,
    market,
    only_fault,
    put,
    read,
    rewrite,
    save,
    workbook_of,
)

CUSTOMERS, LEADER_PROFIT = "xl/worksheets/sheet4.xml", "xl/worksheets/sheet5.xml"
RELATIONSHIPS = "xl/_rels/workbook.xml.rels"


def with_shared_texts(folder, tables=None, empty_text=b"<si><t/></si>"):
    """The parts of a workbook with its texts in a shared table, as Excel saves it."""
    with zipfile.ZipFile(save(tables or market(), folder)) as file:
        parts = {name: file.read(name) for name in file.namelist()}
    texts = {}

    def shared(cell):
        return b't="s"><v>%d</v>' % texts.setdefault(cell[1], len(texts) + 1)

    inline = re.compile(rb't="inlineStr"><is>(.*?)</is>')
    parts = {name: inline.sub(shared, xml) for name, xml in parts.items()}
    entries = b"".join(b"<si>%b</si>" % text for text in texts)
    assert entries
    parts["xl/sharedStrings.xml"] = b"<sst>%b%b</sst>" % (empty_text, entries)
    link = b'<Relationship Id="s" Type="/sharedStrings" Target="sharedStrings.xml"/></Rel'
    parts[RELATIONSHIPS] = parts[RELATIONSHIPS].replace(b"</Rel", link)
    return parts


def packed(folder, parts, rename=str, **entry_options):
    with zipfile.ZipFile(folder / "plan.xlsx", "w") as file:
        for name, content in parts.items():
            entry = zipfile.ZipInfo(name)
            entry.filename = rename(name)
            for option, value in entry_options.items():
                setattr(entry, option, value)
            file.writestr(entry, content)
    return folder / "plan.xlsx"


@pytest.mark.parametrize(
    "rename",
    [lambda name: name.replace("/", "\\"), "/{}".format, "./{}".format, str.upper],
    ids=["backslashes", "leading slash", "leading dot", "capitals"],
)
def test_parts_are_found_however_the_zip_spells_them(rename, tmp_path, clean):
    assert essence(read_workbook(packed(tmp_path, with_shared_texts(tmp_path), rename))) == clean


@pytest.mark.parametrize(
    ("usual", "name", "target"),
    [
        ("xl/", "", ""),
        ("xl/", "book/data/", "book/data/"),
        ("workbook.xml", "workbook2.xml", "workbook2.xml"),
        ("sharedStrings.xml", "texts.xml", "texts.xml"),
        ("sheet5.xml", "my profit.xml", "my%20profit.xml"),
        ("worksheets/", "worksheets/", "worksheets\\"),
    ],
)
def test_parts_are_found_by_their_relationships(usual, name, target, tmp_path, clean):
    parts = {
        part.replace(usual, name): xml.replace(usual.encode(), target.encode())
        for part, xml in with_shared_texts(tmp_path).items()
    }
    assert essence(read_workbook(packed(tmp_path, parts))) == clean


@pytest.mark.parametrize(
    "change",
    [
        lambda content: b"\xef\xbb\xbf\r\n" + content,
        lambda content: content + b"<p>Export finished</p>" * 5000,
        lambda content: content.replace(CUSTOMERS.encode(), rb"xl\worksheets\sheet4.xml", 1),
    ],
    ids=["bytes before", "bytes after", "two spellings"],
)
def test_a_zip_from_a_careless_export(change, tmp_path, clean):
    path = packed(tmp_path, with_shared_texts(tmp_path))
    path.write_bytes(change(path.read_bytes()))
    assert essence(read_workbook(path)) == clean


@pytest.mark.parametrize(
    "options",
    [{"extra": struct.pack("<HHBI", 0x5455, 5, 0xFF, 0)}, {"compress_type": zipfile.ZIP_BZIP2}],
    ids=["timestamps", "bzip2"],
)
def test_unusual_zip_entries(options, tmp_path, clean):
    assert essence(read_workbook(packed(tmp_path, with_shared_texts(tmp_path), **options))) == clean


@pytest.mark.parametrize("part", [CUSTOMERS, "xl/sharedStrings.xml", "xl/workbook.xml"])
@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig"])
def test_a_part_with_a_byte_order_mark(part, encoding, tmp_path, clean):
    parts = with_shared_texts(tmp_path)
    declaration = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>'
    parts[part] = (declaration + parts[part].decode()).encode(encoding)
    assert essence(read_workbook(packed(tmp_path, parts))) == clean


def test_a_date_is_still_a_date_in_an_unusual_package(tmp_path):
    parts = with_shared_texts(tmp_path, put(market(), Sites={"B2": datetime.date(2024, 3, 1)}))
    assert "2024-03-01" in only_fault(packed(tmp_path, parts, "/{}".format)).found


@pytest.mark.parametrize("empty", [b"<si/>", b"<si></si>", b"<si><t/></si>", b"<si><r/></si>"])
def test_an_empty_shared_text_shifts_no_name(empty, tmp_path, clean):
    parts = with_shared_texts(tmp_path, empty_text=empty)
    assert essence(read_workbook(packed(tmp_path, parts))) == clean


def with_cell(folder, address, cell):
    path = save(put(market(), Customers={address: "#N/A"}), folder)
    return rewrite(path, CUSTOMERS, lambda xml: xml.replace(b't="e"><v>#N/A</v>', cell))


@pytest.mark.parametrize(
    ("cell", "phrase"),
    [
        (b't="e"><f>A1:A9</f><v>#SPILL!</v>', "#SPILL!. Repair the formula"),
        (b't="e"><f>FILTER()</f><v>#CALC!</v>', "#CALC!. Repair the formula"),
        (b't="e" cm="1" vm="1"><f t="array">A1:A9</f><v>#VALUE!</v>', "Repair the formula"),
        (b't="e" vm="1"><v>#VALUE!</v>', "Convert to Text"),
    ],
)
def test_the_error_cells_of_recent_excel(cell, phrase, tmp_path, clean):
    fault = only_fault(with_cell(tmp_path, "A3", cell))
    assert (fault.cells, phrase in str(fault)) == (("A3",), True)
    assert essence(read_workbook(with_cell(tmp_path, "H3", cell))) == clean


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="XFD{}" t="str"><f>IF(A1="","",1)</f><v></v></c>',
        '<c r="A{}" s="0" t="str"><f t="shared" si="0"/><v/></c>',
        '<c r="A{}" t="inlineStr"><is><t></t></is></c>',
    ],
)
def test_empty_text_filled_far_down_is_not_data(cell, tmp_path, clean, monkeypatch):
    monkeypatch.setattr("cfl_excel.workbook.reading.tables.rows.MAX_FILLED_ROWS", 100)
    rows = "".join(f'<row r="{row}">{cell.format(row)}</row>' for row in range(6, 1000))
    end = b"</sheetData>"
    path = rewrite(
        save(market(), tmp_path), CUSTOMERS, lambda x: x.replace(end, rows.encode() + end)
    )
    assert essence(read_workbook(path)) == clean


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ("00000", "00101"),
        ("00", "101"),
        (r"00\-000", "00-101"),
        ('"C"0000', "C0101"),
        ("[$-409]0000;@", "0101"),
        (r"[<=99999]00000;00000\-0000", "00101"),
        ("#,##0.00", "101"),
    ],
)
def test_a_code_is_named_as_its_format_shows_it(code, shown, tmp_path):
    workbook = workbook_of(put(market(), Follower_profit={"A5": shown}))
    workbook["Customers"]["A5"].number_format = code
    workbook["Customers"]["C5"].number_format = code
    customer = read(workbook, tmp_path).customers[3]
    assert (customer.name, customer.demand) == (shown, 40)


def test_a_code_that_only_the_matrix_formats_is_matched(tmp_path, clean):
    workbook = workbook_of(market())
    workbook["Leader profit"]["A5"].number_format = "00000"
    assert essence(read(workbook, tmp_path)) == clean


@pytest.mark.parametrize("value", [1.5, "text", "=A1"])
def test_too_many_cells_are_refused_before_the_sheet_is_parsed(value, tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "MAX_SHEET_CELLS", 99)
    monkeypatch.setattr(xlsx, "SheetScan", None)
    assert "limit of 99 cells" in only_fault({"Start here": [[value] * 10] * 10}, tmp_path).found


def test_a_long_list_is_refused_before_it_is_parsed_but_not_a_list_of_pairs(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "MAX_FILLED_ROWS", 9)
    pairs = [["From", "To", "km"], *[["Lyon", "Brest", 5]] * 20]
    tables = {**market(), "Scenarios": [["Scenario"], *[["a"]] * 20], "Distances": pairs}
    faults = faults_of(save(tables, tmp_path))
    assert [fault.sheet for fault in faults if "rows are filled" in fault.found] == ["Scenarios"]


def test_one_long_text_in_many_cells_is_refused(tmp_path):
    parts = with_shared_texts(tmp_path, empty_text=b"<si><t>%b</t></si>" % (b"x" * 32_000))
    rows = b"<row>%b</row>" % (b'<c t="s"><v>0</v></c>' * 100) * 20
    parts[LEADER_PROFIT] = b"<worksheet><sheetData>%b</sheetData></worksheet>" % rows
    assert "long texts" in only_fault(packed(tmp_path, parts)).found


def test_long_inline_texts_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("cfl_excel.workbook.files.grid.MAX_SHEET_TEXT", 1000)
    assert "long texts" in only_fault(put(market(), Sites={"H2": "x" * 2000}), tmp_path).found


def test_a_sheet_full_of_errors_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx_scan, "MAX_BROKEN_CELLS", 1)
    tables = put(market(), Sites={"H2": "#REF!", "H3": "=A1"})
    assert "errors or uncalculated" in only_fault(tables, tmp_path).found


@pytest.mark.parametrize("error", [MemoryError(), BaseException("PyObject pointer is null")])
@pytest.mark.parametrize("step", ["SheetScan", "_long_texts"])
def test_running_out_of_memory_is_not_called_damage(step, error, tmp_path, monkeypatch):
    def fail(*_):
        raise error

    monkeypatch.setattr(xlsx, step, fail)
    assert "not enough free memory" in only_fault(market(), tmp_path).found
