"""What the comparisons, the customers and the scenarios show, in sentences."""

from cfl_excel.model.result import Outcome, Result
from cfl_excel.model.wording import listed
from cfl_excel.presentation.cases import Comparison, comparison_cases, same_dcs
from cfl_excel.presentation.market import movements
from cfl_excel.presentation.numbers import in_short, percent_at_most
from cfl_excel.presentation.tables.plans import new_sites_table
from cfl_excel.presentation.tables.scenarios import scenario_sites_table, scenarios_table
from cfl_excel.presentation.terms import Terms, counted, possessive


def comparison_findings(result: Result) -> list[str]:
    """What the plan gains over doing nothing and over ignoring the competitor."""
    terms, cases = Terms(result), comparison_cases(result)
    said = []
    if "do_nothing" in cases:
        said.append(_doing_nothing(terms, cases["do_nothing"], cases["today"].outcome))
        said += _passing_of_today(terms, cases["do_nothing"].outcome, cases["today"].outcome)
    said += (_ignoring_competitor if terms.contested else _harmless_competitor)(terms, cases)
    if "do_nothing" not in cases or ("naive_real" not in cases and terms.contested):
        said.append("Some comparisons are missing: the run ended before they were worked out.")
    return said


def _doing_nothing(terms: Terms, case: Comparison, today: Outcome) -> str:
    idle, plan = case.outcome, terms.result.leader
    versus_today = f"{terms.against(idle.leader.profit, today.leader.profit)} today"
    earns = (
        f"{terms.leader} {terms.earns(idle.leader.profit, idle.proven)}, which is {versus_today}"
    )
    if not len(idle.leader.link_dcs) and not len(today.leader.link_dcs):
        earns = f"{terms.leader} serves nobody, as today"
    if idle.follower.sites:
        earns = f"{terms.follower} opens {listed(idle.follower.sites)}, and {earns}"
    if case.covered_by == "plan":
        return f"The {terms.plan} is to do nothing: {earns}."
    gain = terms.against(plan.profit, idle.leader.profit)
    return (
        f"If {terms.leader} does nothing, {earns}. "
        f"The {terms.plan} earns {gain} that{terms.after_investment}."
    )


def _passing_of_today(terms: Terms, idle: Outcome, today: Outcome) -> list[str]:
    """A reader who sees the plan earn less than today will ask why it is worth having."""
    plan = terms.result.leader
    gains = terms.difference(plan.profit, idle.leader.profit) > 0
    if not (
        gains and idle.follower.sites and terms.difference(plan.profit, today.leader.profit) < 0
    ):
        return []
    return [
        f"The plan earns {terms.against(plan.profit, today.leader.profit)} today, but today's "
        f"profit lasts only until {terms.follower} builds. Doing nothing is the fair comparison."
    ]


def _harmless_competitor(terms: Terms, cases: dict[str, Comparison]) -> list[str]:
    result, said = terms.result, []
    naive = cases.get("naive_real") or cases.get("naive_promised")
    better = naive.outcome.leader if naive and naive.covered_by is None else None
    if result.problem.has_competitor:
        same = "the best plan" if better or terms.evaluated else f"the {terms.plan}"
        said.append(
            f"Under the rule '{result.problem.rule}', {terms.follower} cannot take a customer that "
            f"{terms.leader} has claimed, so its reply costs {terms.leader} nothing. The plan that "
            f"ignores the competitor and {same} are therefore one and the same."
        )
    if better:
        closed = listed(better.closed)
        said.append(
            f"A better plan is known: with {listed(better.sites, 8) or 'no new site'}"
            f"{closed and f' and {closed} closed'}, "
            f"{terms.leader} earns {terms.against(better.profit, result.leader.profit)} "
            f"under the {terms.plan}."
        )
    elif naive and terms.evaluated and naive.outcome.proven and not terms.for_futures:
        said.append("No plan within the limits earns more than the planner's.")
    return said


def _ignoring_competitor(terms: Terms, cases: dict[str, Comparison]) -> list[str]:
    if "naive_promised" not in cases:
        return []
    plan, promised = terms.result.outcome, cases["naive_promised"].outcome
    reply = f"{possessive(terms.follower)} reply"
    if same_dcs(promised, plan):
        cost = terms.difference(promised.leader.profit, plan.leader.profit)
        would = "would lead" if promised.proven else "seems to lead"
        return [
            f"Ignoring {terms.follower} {would} to the same plan, "
            + (
                f"but would overstate its profit by {terms.yearly(cost)}."
                if cost > 0
                else f"and {reply} takes nothing from its profit."
            )
        ]
    closed = listed(promised.leader.closed)
    said = (
        f"A plan that ignores {reply} would open {listed(promised.leader.sites) or 'nothing'}"
        f"{closed and f', close {closed},'} "
        f"and promise {terms.yearly(promised.leader.profit)}."
    )
    if "naive_real" in cases:
        real = cases["naive_real"].outcome
        said += (
            f" After the reply it {terms.earns(real.leader.profit, real.proven)}, which is "
            f"{terms.against(real.leader.profit, plan.leader.profit)} the {terms.plan}."
        )
    return [said]


def runner_up_finding(result: Result) -> str:
    """How far behind the next best plan is; '' if none was found."""
    if not result.analysis or not result.analysis.alternatives:
        return ""
    terms, second = Terms(result), result.analysis.alternatives[0]
    versus = terms.against(second.leader.profit, result.leader.profit)
    estimate = "" if second.proven else ", by estimate,"
    if values := result.analysis.alternative_values:
        versus = terms.against(terms.as_shown(values[0]), terms.as_shown(result.objective))
        return f"The closest other plan's {terms.objective} is{estimate} {versus} this plan's."
    return f"The closest other plan found earns{estimate} {versus} the {terms.plan}."


def blocking_findings(result: Result) -> list[str]:
    """The sites that are there mainly to keep the competitor out."""
    terms = Terms(result)
    said = []
    for row in new_sites_table(result).where("blocking", True).records():
        earned, about = row["delivery_profit"], "" if row["proven"] else "an estimated "
        own = (
            f"Its deliveries earn only {terms.yearly(earned)}" if earned else "It delivers nothing"
        )
        said.append(
            f"{row['site']} is there mainly to keep {terms.follower} out. {own}, but without it "
            f"{terms.leader} would earn {about}{terms.yearly(row['profit_lost'])} less."
        )
    return said


def customer_finding(result: Result) -> str:
    """Who is kept, won, lost and unserved."""
    terms, moved = Terms(result), movements(result)
    if moved is None:
        return ""
    if result.problem.choice.splits_demand and moved.demand_kept is not None:
        gained, lost = (in_short(d or 0) for d in (moved.demand_gained, moved.demand_lost))
        return (
            f"Against today, {terms.leader} gains {gained} units of demand{terms.a_year} from "
            f"customers that buy more from it, and loses {lost} from those that buy less."
        )
    total = len(result.problem.customers)
    said = f"{terms.leader} serves {moved.kept + moved.won:,} of {counted(total, 'customer')}"
    if moved.kept + moved.lost:
        said += (
            f", against {moved.kept + moved.lost:,} today: it keeps {moved.kept:,}, "
            f"wins {moved.won or 'none'} and loses {moved.lost or 'none'}."
        )
    else:
        said += ", against none today."
    if moved.lost and not result.problem.choice.contested:
        said += " Under this rule, a lost customer is one that it chooses not to claim."
    if moved.unserved:
        return f"{said} The plan leaves {counted(moved.unserved, 'customer')} unserved by anyone."
    by_whom = " by one firm or the other" if moved.kept + moved.won < total else ""
    return f"{said} Every customer is served{by_whom}."


def scenario_findings(result: Result) -> list[str]:
    """Which sites recur, and where the plan falls short."""
    names = listed([f"'{name}'" for name, _ in result.failed_scenarios])
    failed = [f"{names} could not be solved: see the warnings for the planner."] if names else []
    if not result.scenarios:
        return failed
    terms, rows = Terms(result), scenarios_table(result).records()
    always = scenario_sites_table(result).where("in_every_scenario", True)["site"]
    solved = " that was solved" * (len(rows) < len(result.problem.scenarios) or bool(failed))
    verb = "are" if len(always) > 1 else "is"
    where = f"every scenario{solved}" if len(rows) > 1 else f"'{rows[0]['scenario']}'"
    said = [f"{listed(always) or 'No site'} {verb} chosen in {where}."]
    if left_out := [site for site in always if site not in result.leader.sites]:
        said[0] += f" The {terms.plan} does not open {listed(left_out, last=' or ')}."

    allowed = [row for row in rows if row["shortfall"] is not None]
    behind = [row for row in allowed if row["shortfall"] > 0]
    if len(allowed) == 1:
        does = "does not do" if behind else "does"
        said.append(
            f"The {terms.plan} {does} as well as the scenario's own plan in "
            f"'{allowed[0]['scenario']}'."
        )
    elif allowed:
        said.append(
            f"The {terms.plan} does as well as the scenario's own plan in "
            f"{len(allowed) - len(behind) or 'none'} of {counted(len(allowed), 'scenario')}"
            f"{' where it is allowed' if len(allowed) < len(rows) else ''}."
        )
    if behind:
        worst = max(behind, key=lambda row: row["shortfall"])
        where = f"furthest short in '{worst['scenario']}'," if len(allowed) > 1 else "short"
        said[-1] += f" It falls {where} by {terms.yearly(worst['shortfall'])}"
        own = worst["leader_profit"]
        said[-1] += f" ({percent_at_most(worst['shortfall'] / own)})." if own > 0 else "."
    if barred := [f"'{row['scenario']}'" for row in rows if row["shortfall"] is None]:
        said.append(f"The {terms.plan} is not allowed in {listed(barred)}.")
    if not all(row["proven"] and row["base_plan_proven"] for row in rows):
        said.append("Some scenario figures are estimates.")
    return said + failed
