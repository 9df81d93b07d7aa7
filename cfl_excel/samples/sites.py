"""Candidate sites whose costs follow local prices, the same for both firms."""

from cfl_excel.model.records import Site

# Pallets a year, setup cost, running cost, and handling cost a pallet, at average local prices.
Size = tuple[int, float, float, float]


def priced_site(name: str, size: Size, price_level: float, group: str | None = None) -> Site:
    """A site of that size, where land and labour cost `price_level` times the average."""
    capacity, setup, running, handling = size
    setup = round(setup * price_level, -5)
    running = round(running * price_level, -4)
    return Site(
        name,
        leader_cost=setup,
        follower_cost=setup,
        leader_running_cost=running,
        follower_running_cost=running,
        handling_cost=handling,
        capacity=capacity,
        group=group,
    )
