"""What the stress tests guess at, and how they change it, in words."""

from cfl_excel.model.findings import Guess
from cfl_excel.presentation.terms import Terms, possessive, upper_first


def guess_name(terms: Terms, guess: Guess) -> str:
    """What is guessed at, as it would stand inside a sentence."""
    theirs = possessive(terms.follower)
    return {
        "demand": "demand",
        "budget": f"{theirs} {'first budget' if terms.result.problem.phases else 'budget'}",
        "sites": f"{theirs} number of sites",
        "beside": f"where {terms.follower} may build",
        "sensitivity": "customers' sensitivity to distance",
        "transport": "transport cost",
        "margin": "the margin",
        "setup": "the setup cost",
        "running": "the running cost",
    }[guess]


def guess_label(terms: Terms, guess: Guess) -> str:
    """The same for a table or a chart."""
    name = guess_name(terms, guess)
    return name if guess in ("budget", "sites") else upper_first(name.removeprefix("the "))


def how_changed(guess: Guess, change: float) -> str:
    """'10% lower', 'one more' and the like."""
    if guess == "beside":
        return "beside the new DCs"
    if guess == "sites":
        return "one more" if change > 0 else "one fewer"
    return {0.5: "halved", 2: "doubled"}.get(change, _scaled_by(change))


def range_tried(limit: float) -> str:
    """'as much as 50% lower' or 'up to 3 times as high'."""
    if not limit:
        return "down to zero"
    return f"{'up to' if limit >= 2 else 'as much as'} {_scaled_by(limit)}"


def _scaled_by(factor: float) -> str:
    if factor >= 2:
        return f"{factor:.2g} times as high"
    size = abs(factor - 1)
    by = f"{size:.0%}" if size >= 0.01 else "under 1%"
    return f"{by} {'higher' if factor > 1 else 'lower'}"


def condition(terms: Terms, guess: Guess, change: float) -> str:
    """What would be so, to follow 'if': 'demand is 10% lower'."""
    how = how_changed(guess, change)
    if guess == "beside":
        return f"{terms.follower} can build {how}"
    if guess == "sites":
        return f"{terms.follower} may open {how} site"
    return f"{guess_name(terms, guess)} is {how}"
