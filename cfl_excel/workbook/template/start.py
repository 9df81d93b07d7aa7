"""The first sheet: what to do, in order."""

from collections.abc import Sequence
from dataclasses import replace

from openpyxl.worksheet.hyperlink import Hyperlink

from cfl_excel.model.settings import Firm
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.template.layouts import Design
from cfl_excel.workbook.template.pages import INPUT, NAVY, SMALL_PRINT, add_page, lines_of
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
_STEPS = {
    schema.SETTINGS: "First say how customers choose between you and the competitor: the "
    "answer depends on it. Then name the firms and give their {}.",
    schema.SITES: "List the places where a distribution centre (DC) could open, and their costs.",
    schema.EXISTING: "List the DCs that you and the competitor run today, if there are any.",
    schema.CUSTOMERS: "List the customers: shops, accounts or whole towns.",
    schema.PROFITS[Firm.LEADER]: "Paste the customers' names down the side and the DCs' names "
    "across the top. Then give the profit from serving each from each; blank means it cannot.",
    schema.PROFITS[Firm.FOLLOWER]: "The same for the competitor. A site that you leave out takes "
    "your figures, so its existing DCs may be all that you need here.",
    schema.DISTANCES: "Optional: road distances, to use in place of straight lines.",
    schema.SCENARIOS: "Optional: a row for each what-if, such as a larger budget.",
    schema.PHASES: "Optional: a row for each later year in which you get more money to build with.",
}
_COMMANDS = {
    "Check": "cfl-excel check PLAN.xlsx    says what it understood, and lists any mistakes.",
    "Solve": "cfl-excel solve PLAN.xlsx --show    writes the results beside this file, and opens "
    "the report.",
}
_TIPS = {
    "Headings": "Dark ones are required and light ones optional. Point at one to read its note.",
    "More options": "What few need is folded away. Click the + above a list's last column, or "
    "beside a question on Settings. There you find growth, tax, a service promise and more.",
    "Places": "Give each row a Town of 500 people or more, or its Latitude and Longitude. "
    "Add the Region where towns share a name. One Country for all goes on Settings.",
    "Money": "Use one currency. With Years on Settings, setup and closing costs are paid once, and "
    "all else is for a year. Without it, give every amount for the same period.",
}
_PROFIT_TIPS = {
    "Later changes": "Figures are matched by name, so sort or paste any sheet in any order. When "
    "you add or rename a DC or a customer, do the same on each sheet that has figures.",
    "No profit figures?": "cfl-excel template PLAN.xlsx --layout costs    writes a shorter "
    "workbook, which works out profits from demand, margin and transport cost.",
}
_COST_TIPS = {
    "Profit": "A delivery earns demand x (margin - handling cost - transport cost x distance).",
    "Road distances": "If you have them, put them on a sheet named Distances, with the headings "
    "From, To and Distance. To correct only a few, set Missing distances to 'from the map'.",
}


def write_start(book: BookWriter, design: Design, about: Sequence[str]) -> None:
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
        height = 4 + 15 * lines_of(text, _TEXT_WIDTH + 4)
        page.add_row(None, first, page.cell(text, _PROSE), height=height)

    def section(title: str) -> None:
        page.add_row(None, page.cell(title, _SECTION), page.cell(None, _SECTION), height=28)

    has_profits = schema.PROFITS[Firm.LEADER] in design.matrices
    line("The question", _INTRO)
    for index, paragraph in enumerate(about):
        line("" if index else "This workbook", paragraph)
    section("Fill in")
    figures = "budgets" if has_profits else "budgets, your margin and your transport cost"
    sheets = (schema.SETTINGS, *schema.LISTS, *design.matrices, schema.SCENARIOS, schema.PHASES)
    for number, sheet in enumerate(sheets, start=1):
        line(f"{number}. {sheet.name}", _STEPS[sheet].format(figures), link=sheet.name)
    section("Save, then type in a terminal (on Windows, the Command Prompt)")
    for label, text in _COMMANDS.items():
        line(label, text)
    section("Good to know")
    line("Yellow cells", "These are yours to fill in.", _INPUT_LABEL)
    for label, text in (_TIPS | (_PROFIT_TIPS if has_profits else _COST_TIPS)).items():
        line(label, text)
    page.add_row()
    page.add_row(None, page.cell(f"{schema.FORMAT_LABEL} {schema.FORMAT_VERSION}", SMALL_PRINT))
