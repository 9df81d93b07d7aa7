"""The few lines that end a run in the terminal."""

from cfl_excel.model.result import Result
from cfl_excel.presentation.terms import counted, printable
from cfl_excel.presentation.wording import verdict
from cfl_excel.presentation.wording.findings import scenario_findings
from cfl_excel.presentation.wording.key_figures import key_figures


def terminal_summary(result: Result) -> str:
    """ASCII apart from the planner's own text, so that any console can show it."""
    third = key_figures(result)[2]
    lines = [
        verdict.headline(result),
        verdict.sites_sentence(result),
        verdict.reply_sentence(result),
        f"{third.label}: {third.text}.",
        f"Status: {result.status}. {verdict.certainty(result).sentence}",
    ]
    if result.scenarios:
        lines.append(
            f"{counted(len(result.scenarios), 'scenario')}: {scenario_findings(result)[0]}"
        )
    lines += [f"Warning: {warning}" for warning in verdict.warnings(result)]
    return "\n".join(printable(line) for line in lines if line)
