"""A small study in New South Wales that calls for every chart and every mark on the map."""

from functools import cache

import numpy as np

from cfl_excel import solve
from cfl_excel.model.geography import Geography
from cfl_excel.model.problem import Problem
from cfl_excel.model.records import OTHER, Customer, ExistingDC, Scenario, Site
from cfl_excel.model.settings import Firm, Rule, Settings
from tests.presentation.examples import road_market

TOWNS = {
    "Sydney": (151.2, -33.9, 90_000),
    "Newcastle": (151.8, -32.9, 30_000),
    "Wollongong": (150.9, -34.4, 20_000),
    "Canberra": (149.1, -35.3, 25_000),
    "Goulburn": (149.7, -34.8, 4_000),
    "Dubbo": (148.6, -32.2, 3_000),
    "Orange": (149.1, -33.3, 6_000),
}


@cache
def study_result(sydney="Sydney", leader="Acme", follower="Rival"):
    """Both firms build the large DC in Sydney, and the leader closes Goulburn."""
    sizes = {"small": (2e6, 20_000.0), "large": (3e6, 90_000.0)}
    sites = [
        Site(f"{town} {size}", cost, cost, leader_running_cost=3e5, capacity=room, group=town)
        for town in (sydney, "Dubbo")
        for size, (cost, room) in sizes.items()
    ]
    existing = (
        ExistingDC("Canberra", Firm.LEADER, capacity=40_000.0),
        ExistingDC("Goulburn", Firm.LEADER, decision="may close", running_cost=9e5),
        ExistingDC("Newcastle", Firm.FOLLOWER),
        ExistingDC("Wollongong", OTHER),
    )
    towns = ["Sydney", "Sydney", "Dubbo", "Dubbo", *(dc.name for dc in existing)]
    points = (np.array([TOWNS[town][:2] for town in names]) for names in (towns, TOWNS))
    settings = Settings(
        *(leader, follower, "AUD", 4e6, 3e6),
        customer_choice=Rule.SHARED,
        halving_distance=50.0,
        distance_unit="miles",
        leader_margin=80.0,
        leader_transport_cost=0.2,
        years=8,
        discount_rate=0.08,
        follower_builds_beside="yes",
        plan_for="average",
    )
    problem = Problem(
        settings,
        tuple(sites),
        existing,
        tuple(Customer(town, demand=float(demand)) for town, (*_, demand) in TOWNS.items()),
        None,
        geography=Geography(True, *points),
        scenarios=(Scenario("Slump", {"demand_factor": 0.8}, likelihood=0.3),),
    )
    return solve(problem, method="exact")


STUDIES = {
    "whole study": study_result,
    "study with long names": lambda: study_result(
        "Sydney Central Business District and Inner Harbour",
        "Australasian Amalgamated Beverage Distributors",
        "Southern Cross Wholesale and Logistics Holdings",
    ),
    "solved first claim": lambda: solve(road_market(customer_choice=Rule.FIRST_CLAIM)),
}
