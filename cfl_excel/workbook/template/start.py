"""The first sheet: what to do, in order."""

from collections.abc import Sequence
from dataclasses import replace

from openpyxl.worksheet.hyperlink import Hyperlink

from cfl_excel.model.settings import Firm
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.linked_names import LINKED_ROWS
from cfl_excel.workbook.template.pages import INPUT, NAVY, SMALL_PRINT, add_page
from cfl_excel.workbook.writing import BookWriter, Style

_TITLE = Style(bold=True, size=18, colour=NAVY, vertical="center")
_SECTION = Style(bold=True, size=12, colour=NAVY, line_below=("medium", NAVY))
_PROSE = Style(wrap=True, vertical="top")
_LABEL = replace(_PROSE, bold=True)
_LINK = replace(_LABEL, colour="#0B5CAD", underline=True)
_INPUT_LABEL = replace(INPUT, bold=True, wrap=True, vertical="top")
_TEXT_WIDTH = 104

_INTRO = (
    "You are the leader and build first. Your competitor, the follower, then responds. "
    "cfl-excel finds the sites that earn you the most after that response."
)
_STEPS = (
    (schema.SETTINGS, "Name the firms, give their budgets, and pick how customers choose."),
    (schema.SITES, "List the places where a distribution centre (DC) could open, and their costs."),
    (schema.EXISTING, "List the DCs that either firm runs today, if there are any."),
    (schema.CUSTOMERS, "List the customers. Coordinates on all three lists give you a map."),
    (
        schema.PROFITS[Firm.LEADER],
        "Type the profit from serving each customer from each DC; blank means it cannot. "
        "No such figures? Leave both profit sheets empty, give each customer a Demand, and fill "
        "in the rates on Settings: profits are then worked out from distance.",
    ),
    (
        schema.PROFITS[Firm.FOLLOWER],
        "The same for the competitor. A site whose column you leave blank takes your figures.",
    ),
    (schema.DISTANCES, "Optional: road distances, to use in place of the coordinates."),
    (schema.SCENARIOS, "Optional: a row for each what-if, such as a larger budget."),
)
_COMMANDS = (
    ("Check", "cfl-excel check PLAN.xlsx    says what it understood, and lists any mistakes."),
    ("Solve", "cfl-excel solve PLAN.xlsx    writes the results and a report beside this file."),
)
_TIPS = (
    ("Headings", "Dark ones are required and light ones optional. Point at one to read its note."),
    ("Money", "Use one currency, and the same period (a year, say) for profits and setup costs."),
)
_LINKED_TIPS = (
    (
        "Names",
        "The profit and distance sheets pick up your names by themselves, for the first "
        f"{LINKED_ROWS[schema.SITES]} sites, {LINKED_ROWS[schema.EXISTING]} existing DCs and "
        f"{LINKED_ROWS[schema.CUSTOMERS]:,} customers. For more, paste the names there as values.",
    ),
    (
        "Sorting",
        "Sort a list with the arrows in its headings. Its grey Ref column then moves too, and "
        "keeps each name with its figures. Do not paste a list back in another order.",
    ),
    (
        "Later changes",
        "Add customers at the end of their list. Before you add or remove a site or a DC, pin the "
        "headings over your figures: on each profit and distance sheet, copy row 1 and paste it "
        "back as values. Then type any new name there too.",
    ),
)
_TYPED_TIPS = (
    (
        "Later changes",
        "Figures are matched by name, so any sheet may be sorted. When you add a site or a "
        "customer, add its name to each profit or distance sheet that has figures.",
    ),
)


def write_start(book: BookWriter, about: Sequence[str], linked: bool) -> None:
    """Write the sheet, opening with the paragraphs of `about`."""
    page = add_page(book, schema.START_SHEET)
    page.worksheet.sheet_view.showGridLines = False
    page.fit_to_page(height_too=True)
    page.set_widths((2, 20, _TEXT_WIDTH))
    page.add_row(None, page.cell("Where to open distribution centres", _TITLE), height=36)

    def line(label: str, text: str, label_style: Style = _LABEL, link: str = "") -> None:
        first = page.cell(label, _LINK if link else label_style)
        if link:
            first.hyperlink = Hyperlink("", location=f"'{link}'!A1", display=label)
        height = 4 + 15 * (len(text) // (_TEXT_WIDTH + 4) + 1)
        page.add_row(None, first, page.cell(text, _PROSE), height=height)

    def section(title: str) -> None:
        page.add_row(None, page.cell(title, _SECTION), page.cell(None, _SECTION), height=28)

    line("The question", _INTRO)
    for index, paragraph in enumerate(about):
        line("" if index else "This workbook", paragraph)
    section("Fill in")
    for number, (sheet, step) in enumerate(_STEPS, start=1):
        line(f"{number}. {sheet.name}", step, link=sheet.name)
    section("Save, then run")
    for label, text in _COMMANDS:
        line(label, text)
    section("Good to know")
    line("Yellow cells", "These are yours to fill in.", _INPUT_LABEL)
    for label, text in (*_TIPS, *(_LINKED_TIPS if linked else _TYPED_TIPS)):
        line(label, text)
    version = f"{schema.FORMAT_LABEL} {schema.FORMAT_VERSION}"
    page.add_row()
    page.add_row(None, page.cell(version, SMALL_PRINT))
