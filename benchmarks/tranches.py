"""The US trial restated as Finance would see it, and its cash flow worked out by LibreOffice.

The spreadsheet is given the workbook's own inputs and who delivers what share in each year. All
the money in it is formulas, which share nothing with the product.
"""

import shutil
import subprocess
from dataclasses import replace
from functools import partial
from pathlib import Path

from openpyxl import Workbook, load_workbook
from openpyxl.workbook.defined_name import DefinedName

from benchmarks.instances import load, written
from benchmarks.public import SHARED
from benchmarks.table import Cells, Table, Trial
from cfl_excel import Problem, Result, read_workbook, solve
from cfl_excel.model.outcome import FirmPlan
from cfl_excel.model.records import Phase
from cfl_excel.model.settings import Firm

_TRIAL = "trials/us-food-service"
_OVER_YEARS = {"demand_growth": 0.03, "tax_rate": 0.25, "leader_build_years": 1, "asset_life": 20}


def _in_tranches(problem: Problem) -> Problem:
    """Each firm's money as before, but only half of it at once."""
    phases = (Phase(3, 30e6, 35e6), Phase(5, 30e6))
    halved = {"leader_budget": 60e6, "follower_budget": 35e6}
    return replace(problem, phases=phases).with_settings(**_OVER_YEARS, **halved)


_RESTATEMENTS = {
    "as-filled": lambda problem: problem,
    "tax-and-building": lambda problem: problem.with_settings(tax_rate=0.25, leader_build_years=1),
    "growth-and-asset-life-too": lambda problem: problem.with_settings(**_OVER_YEARS),
    "tranches-too": _in_tranches,
}


def tables() -> dict[str, Table]:
    """The table `tranches`. It needs `../shared` and LibreOffice."""
    about = "The US trial over years and in phases, with its NPV recomputed by formulas."
    headings = (
        "Schedule",
        "Rival",
        "Gap",
        "Solving, s",
        "NPV",
        "By formulas",
        "Largest cash difference",
    )
    at_hand = (SHARED / f"{_TRIAL}.xlsx").exists() and shutil.which("soffice")
    cases = {name: partial(_row, name) for name in _RESTATEMENTS if at_hand}
    return {"tranches": Table(about, headings, cases)}


def _row(name: str, trial: Trial) -> Cells:
    problem = _RESTATEMENTS[name](replace(load(_TRIAL), scenarios=()))
    workbook = read_workbook(written(problem, trial.folder))
    result = solve(workbook, seed=trial.seed, time_limit=trial.limit(300))
    npv, cash = _recalculated(_formulas(result), trial.folder)
    differences = abs(result.finance.cash.net - cash)
    return (
        _steps(result.leader),
        _steps(result.follower),
        f"{result.gap:.1%}",
        f"{result.seconds:.0f}",
        f"{result.finance.npv:,.2f}",
        f"{npv:,.2f}",
        f"{differences.max():.2g}",
    )


def _steps(plan: FirmPlan) -> str:
    return ", ".join(f"{'close ' if s.closes else ''}{s.name}@{s.year}" for s in plan.steps)


def _formulas(result: Result) -> Workbook:
    """The plan's rows count with the sign 1, and those of doing nothing with -1."""
    book, problem = Workbook(), result.problem
    _write_cash(book, problem)
    _write_inputs(book, problem)
    book.create_sheet("Deliveries").append(
        ["Sign", "Year", "Demand", "Share", "Handling", "Distance", "Profit"]
    )
    book.create_sheet("DCs").append(
        ["Sign", "Decided", "Setup", "Closing", "Running", "Opens", "Closes", "Written off a year"]
    )
    for sign, plan in ((1, result.leader), (-1, result.analysis.do_nothing.leader)):
        _write_deliveries(book, problem, plan, sign)
        _write_dcs(book, problem, plan, sign)
    return book


def _write_inputs(book: Workbook, problem: Problem) -> None:
    settings, sheet = problem.settings, book.create_sheet("Inputs")
    inputs = {
        "margin": settings.leader_margin,
        "transport": settings.leader_transport_cost,
        "growth": settings.demand_growth,
        "tax_rate": settings.tax_rate,
        "discount": settings.discount_rate,
        "building": settings.leader_build_years,
        "asset_life": settings.asset_life,
        "last_year": settings.years,
    }
    for row, (name, value) in enumerate(inputs.items(), 1):
        sheet.append([name, value or 0])
        book.defined_names[name] = DefinedName(name, attr_text=f"Inputs!$B${row}")


def _write_deliveries(book: Workbook, problem: Problem, plan: FirmPlan, sign: int) -> None:
    sheet = book["Deliveries"]
    r = sheet.max_row
    for year in range(1, problem.settings.years + 1):
        links = plan.deliveries_in(year)
        for dc, customer, share in zip(links.dcs, links.customers, links.shares, strict=True):
            r += 1
            profit = f"=A{r}*C{r}*(1+growth)^(B{r}-1)*D{r}*(margin-E{r}-transport*F{r})"
            demand, handling = problem.customers[customer].demand, problem.dcs[dc].handling_cost
            distance = problem.distances[dc, customer]
            sheet.append([sign, year, demand, share, handling or 0, distance, profit])


def _write_dcs(book: Workbook, problem: Problem, plan: FirmPlan, sign: int) -> None:
    """A DC is open from the year in column F until before that in column G."""
    sheet, never = book["DCs"], "=last_year+1"
    decided = {step.name: step.year for step in plan.steps}
    for site in problem.sites:
        if site.name in decided:
            r = sheet.max_row + 1
            costs = [site.leader_cost, 0, site.leader_running_cost or 0]
            written_off = f"=C{r}/IF(asset_life>0,asset_life,last_year+1-F{r})"
            sheet.append([sign, decided[site.name], *costs, f"=B{r}+building", never, written_off])
    for dc in problem.existing:
        if dc.owner == Firm.LEADER:
            closes = dc.name in decided
            costs = [0, (dc.closing_cost or 0) if closes else 0, dc.running_cost or 0]
            until = f"=B{sheet.max_row + 1}+building" if closes else never
            sheet.append([sign, decided.get(dc.name, 0), *costs, 1, until, 0])


def _write_cash(book: Workbook, problem: Problem) -> None:
    """For this trial: no DC can be sold, and none is written off before the last year."""
    sign, decided, setup, closing, running, opens, closes, written_off = (
        f"DCs!${column}$2:${column}$99" for column in "ABCDEFGH"
    )
    sheet, last = book.active, problem.settings.years + 2
    sheet.title = "Cash"
    lines = ["Deliveries", "Running", "Depreciation", "Setup", "Closing", "Recovered", "Net"]
    sheet.append(["Time", *lines, "NPV", f"=H2+NPV(discount,H3:H{last})"])
    for r in range(2, last + 1):
        is_open = f"({opens}<=A{r})*({closes}>A{r})"
        sheet.append(
            [
                r - 2,
                f"=SUMIF(Deliveries!B:B,A{r},Deliveries!G:G)",
                f"=SUMPRODUCT({sign}*{is_open}*{running})",
                f"=SUMPRODUCT({sign}*{is_open}*{written_off})",
                f"=SUMPRODUCT({sign}*({decided}=A{r}+1)*{setup})",
                f"=SUMPRODUCT({sign}*({closes}=A{r}+1)*{closing})",
                f"=IF(A{r}=last_year,SUM(E$2:E${last})-SUM(D$2:D${last}),0)",
                f"=(1-tax_rate)*(B{r}-C{r}-F{r})+tax_rate*D{r}-E{r}+G{r}",
            ]
        )


def _recalculated(book: Workbook, folder: Path) -> tuple[float, list[float]]:
    """The NPV and the net cash. openpyxl stores no values, so LibreOffice must work them out."""
    path, out = folder / "cash.xlsx", folder / "recalculated"
    book.save(path)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", out, path]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    sheet = load_workbook(out / path.name, data_only=True)["Cash"]
    return sheet["J1"].value, [cell.value for cell in sheet["H"][1:]]
