"""The first sheet: what to do, in order."""

from collections.abc import Sequence

from cfl_excel.model.settings import Firm
from cfl_excel.workbook.schema import sheets as schema
from cfl_excel.workbook.schema.linked_names import LINKED_ROWS
from cfl_excel.workbook.template.pages import INPUT, NAVY, PROSE, QUIET, Pages, Style

_TITLE: Style = {"bold": True, "font_size": 18, "font_color": NAVY}
_SECTION: Style = {
    "bold": True,
    "font_size": 12,
    "font_color": NAVY,
    "bottom": 2,
    "bottom_color": NAVY,
}
_LABEL: Style = {**PROSE, "bold": True}
_LINK: Style = {**_LABEL, "font_color": "#0B5CAD", "underline": 1}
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


def write_start(pages: Pages, about: Sequence[str], linked: bool) -> None:
    page = pages.add(schema.START_SHEET)
    page.hide_gridlines(2)
    page.fit_to_pages(1, 1)
    page.set_column(0, 0, 2)
    page.set_column(1, 1, 20)
    page.set_column(2, 2, _TEXT_WIDTH)
    page.set_row(0, 36)
    page.write_string(0, 1, "Where to open distribution centres", pages.format(_TITLE))
    row = 0

    def line(label: str, text: str, label_style: Style = _LABEL, link: str = "") -> None:
        nonlocal row
        row += 1
        page.set_row(row, 4 + 15 * (len(text) // (_TEXT_WIDTH + 4) + 1))
        if link:
            page.write_url(row, 1, f"internal:'{link}'!A1", pages.format(_LINK), label)
        else:
            page.write_string(row, 1, label, pages.format(label_style))
        page.write_string(row, 2, text, pages.format(PROSE))

    def section(title: str) -> None:
        nonlocal row
        row += 1
        page.set_row(row, 28)
        page.write_string(row, 1, title, pages.format(_SECTION))
        page.write_blank(row, 2, None, pages.format(_SECTION))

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
    line("Yellow cells", "These are yours to fill in.", {**_LABEL, **INPUT})
    for label, text in (*_TIPS, *(_LINKED_TIPS if linked else _TYPED_TIPS)):
        line(label, text)
    version = f"{schema.FORMAT_LABEL} {schema.FORMAT_VERSION}"
    page.write_string(row + 2, 1, version, pages.format(QUIET, {"font_size": 8}))
