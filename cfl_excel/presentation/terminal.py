"""The few lines that end a run in the terminal."""

from cfl_excel.model.result import Result
from cfl_excel.presentation.terms import counted, printable
from cfl_excel.presentation.wording import cautions, findings, risk, verdict
from cfl_excel.presentation.wording.key_figures import key_figures


def terminal_summary(result: Result) -> str:
    """ASCII apart from the planner's own text, so that any console can show it."""
    overcount = cautions.counted_many_times(result.problem, result.leader)
    best, wrong = verdict.certainty(result), risk.robustness(result)
    scenarios = counted(len(result.scenarios), "scenario")
    status = result.status + " for these sites" * (result.method == "evaluate")
    paragraphs = [
        [overcount and f"Warning: {overcount}"],
        [verdict.headline(result), verdict.sites_sentence(result), verdict.reply_sentence(result)],
        [f"  {f.label}: {f.text}{f.note and f' ({f.note})'}" for f in key_figures(result)],
        [f"{best.question} {best.label} (status: {status}).", f"  {best.sentence}"],
        [
            f"{wrong.question} {wrong.label}.",
            *(f"  {s}" for s in (wrong.sentence, risk.floor_finding(result)) if s),
        ],
        [f"{scenarios}: {findings.scenario_findings(result)[0]}"] if result.scenarios else [],
        [f"Warning: {text}" for text in cautions.warnings(result) if text != overcount],
    ]
    texts = ("\n".join(printable(line) for line in lines if line) for lines in paragraphs)
    return "\n\n".join(filter(None, texts))
