"""What the workbook's settings and places imply, in a planner's words."""

import math

from cfl_excel.model.problem import Problem
from cfl_excel.model.rules.shared import Shared
from cfl_excel.presentation.numbers import significant, typed_percent
from cfl_excel.presentation.terms import counted, length, named, paragraph, possessive

# A brand that pulls more than this many times as hard, or as weakly, is hard to believe.
EXTREME_BRAND = 100


def choice_notes(problem: Problem) -> list[str]:
    """How fast a DC's pull fades with distance, and what today's share says of the brand."""
    settings, rule = problem.settings, problem.choice
    if not isinstance(rule, Shared):
        return []
    if settings.halving_distance is not None:
        farther = length(problem, settings.halving_distance)
        said = [f"Other things equal, a DC {farther} farther away wins half as much as its rival."]
    else:
        share = 100 * 0.5 ** (settings.distance_exponent or 0.0)
        said = [
            f"Other things equal, a DC twice as far away wins about {share:.3g}% as much as its "
            "rival. Over very short distances the difference is smaller."
        ]
    if settings.leader_share_today is not None:
        share_today = typed_percent(settings.leader_share_today)
        said.append(
            f"A share of {share_today} today implies that {_brand(problem, rule.log_brand)}"
        )
        said.append(_calibration_note(problem))
    return said


def _calibration_note(problem: Problem) -> str:
    """The side effect of `Leader share today`, which a planner would not expect."""
    settings = problem.settings
    return (
        f"{possessive(settings.leader_name)} brand is calibrated to today's DCs, so that they give "
        "it that share. Listing one more rival DC "
        "on 'Existing DCs' therefore makes the brand look stronger. For a DC that "
        f"{settings.follower_name} has yet to open, list it on 'Sites' and name it in "
        "'Follower open sites'."
    )


def _brand(problem: Problem, log_brand: float) -> str:
    settings = problem.settings
    wins, limit = f"at equal distance and appeal {settings.leader_name} wins", EXTREME_BRAND
    if abs(log_brand) < 0.005:
        return f"{wins} as much as a rival."
    if abs(log_brand) > math.log(limit):
        times = f"over {limit} times" if log_brand > 0 else f"under {100 / limit:g}%"
        return f"{wins} {times} as much as a rival. Check that share, and the effect of distance."
    factor = math.exp(log_brand)
    said = f"{wins} {f'{factor:.3g} times' if factor > 1 else f'{factor:.0%}'} as much as a rival"
    if settings.halving_distance is None:
        return f"{said}."
    worth = significant(abs(log_brand) / math.log(2) * settings.halving_distance, 2)
    side = "nearer" if factor > 1 else "farther away"
    return f"{said}: its brand counts like being {length(problem, worth)} {side}."


def places_sentence(problem: Problem) -> str:
    """The countries that the places lie in, and how many were found by their town's name."""
    said = []
    if problem.countries:
        counts = [f"{country} ({count:,})" for country, count in problem.countries]
        said.append(f"Places by country: {named(counts)}.")
    if matched := len(problem.matched_towns):
        how = "was found by its town's name" if matched == 1 else "were found by their towns' names"
        said.append(f"{counted(matched, 'place')} {how}.")
    return paragraph(*said)
