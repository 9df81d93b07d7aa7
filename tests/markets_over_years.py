"""Random markets with the firm's own figures, years that differ, phases and a promise."""

from dataclasses import replace

import numpy as np

from cfl_excel.model.records import Phase
from tests.brute_force import LEADER
from tests.brute_schedules import BruteSchedules
from tests.markets import Dice, calibrated, random_study


def random_figures(seed, rule, futures=False, sites=5, customers=6):
    """A study with margins by customer, cost factors, corrected distances and actual sales."""
    dice = Dice(seed + 10_000)
    study = _uncalibrated_study(seed, rule, sites, customers, futures, rates=dice.chance(0.8))
    return _sometimes_calibrated(_with_figures(study, dice), dice)


def random_years(seed, rule, phases=False, promise=False, futures=False, sites=4, customers=5):
    """A study under a contested rule, with growth, building times, tax and announced sites.

    Without `phases`, one in six has no `Years`. With `promise`, a few have no plan that keeps it.
    """
    dice = Dice(seed + 20_000)
    study = _uncalibrated_study(seed, rule, sites, customers, futures, rates=None)
    if dice.chance(0.3):
        study = _with_figures(study, dice)
    if phases or dice.chance(5 / 6):
        study = _with_years(study, dice, phases)
    else:
        study = study.with_settings(years=None, discount_rate=None)
    study = study.with_settings(
        follower_open_sites=_announced(study, dice) if dice.chance(0.35) else None,
        follower_max_delivery_distance=dice.sometimes(0.25, 2.0, 3.0, "no limit"),
    )
    study = replace(study, scenarios=tuple(_over_years(s, study, dice) for s in study.scenarios))
    if promise:
        study = _with_promise(study, dice)
    return _sometimes_calibrated(study, dice)


def _uncalibrated_study(seed, rule, sites, customers, futures, rates):
    study = random_study(seed, rule, sites, customers, futures, rates=rates)
    return study.with_settings(leader_share_today=None)


def _sometimes_calibrated(study, dice):
    return calibrated(study, dice.pick(0.2, 0.5, 0.8)) if dice.chance(0.5) else study


def _with_columns(study, **columns):
    customers = [
        replace(customer, **{name: cells[j] for name, cells in columns.items()})
        for j, customer in enumerate(study.customers)
    ]
    return replace(study, customers=tuple(customers))


def _changing(scenario, change):
    return replace(scenario, settings={**scenario.settings, **change})


# The firm's own figures


def _with_figures(study, dice):
    count, margin = len(study.customers), study.settings.leader_margin
    changes = [{}, {"setup_cost_factor": 2.0}, {"running_cost_factor": 0.5}]
    study = study.with_settings(
        setup_cost_factor=dice.sometimes(0.5, 0.5, 1.5, 2.0),
        running_cost_factor=dice.sometimes(0.5, 0.5, 1.5, 2.0),
    )
    if study.profit_sheets is None:
        changes += [{"margin_factor": 0.75}, {"minimum_charged_distance": 2.0}]
        changes += [{"leader_margin": margin + 1}]
        study = _with_columns(
            study,
            leader_margin=dice.column(0.7, count, None, None, 0.0, margin - 2, margin + 2),
            follower_margin=dice.column(0.5, count, None, None, margin - 2, margin, margin + 2),
        ).with_settings(
            margin_factor=dice.sometimes(0.5, 0.75, 1.0, 2.0),
            minimum_charged_distance=dice.sometimes(0.5, 0.0, 1.0, 2.0),
        )
    if dice.chance(0.6):
        changes += [{"missing_distances": "from the map"}, {"missing_distances": "no link"}]
        study = _with_missing_distances(study, dice)
    if study.settings.customer_choice != "first claim":
        parts = [dice.pick(None, 0.0, 0.25, 0.5, 1.0) for _ in range(count)]
        sales = [part and part * c.demand for part, c in zip(parts, study.customers, strict=True)]
        study = _with_columns(study, sales_today=sales).with_settings(
            follower_max_delivery_distance=dice.sometimes(0.3, 2.0, 3.0, "no limit")
        )
    scenarios = [_changing(scenario, dice.pick(*changes)) for scenario in study.scenarios]
    return replace(study, scenarios=tuple(scenarios))


def _with_missing_distances(study, dice):
    meaning = dice.pick("from the map", "no link")
    shape = (len(study.sites) + len(study.existing), len(study.customers))
    sheet = dice.rng.integers(0, 6, shape).astype(float)
    sheet[dice.rng.random(shape) < (0.7 if meaning == "from the map" else 0.2)] = np.nan
    sheet[dice.rng.random(shape) < 0.1] = np.inf
    return replace(study, distance_sheet=sheet).with_settings(missing_distances=meaning)


# Years, phases and what is known of the rival


def _with_years(study, dice, phases):
    years = dice.pick(3, 4, 4, 5) if phases else dice.pick(1, 2, 3, 4, 4)
    if phases:
        study = _with_phases(study, dice, years)
    study = study.with_settings(years=years)
    growth = dice.column(0.4, len(study.customers), None, None, 0.0, -0.5, 0.5, 1.0)
    return _with_columns(study, growth=growth).with_settings(
        discount_rate=dice.sometimes(0.6, 0.0, 0.1, 0.25),
        demand_growth=dice.sometimes(0.6, -0.25, 0.1, 0.5, 0.5, 1.0),
        leader_build_years=dice.sometimes(0.5, *_building_times(study)),
        follower_build_years=dice.sometimes(0.5, *_building_times(study)),
        tax_rate=dice.sometimes(0.5, 0.0, 0.25, 0.5),
        asset_life=dice.sometimes(0.4, 1, 2, 4, 10),
    )


def _building_times(study):
    """Those with which a DC of the last phase still opens within the years."""
    last_phase = max((phase.year for phase in study.phases), default=1)
    return range(min(2, study.settings.years - last_phase) + 1)


def _with_phases(study, dice, years):
    """Little money at the start, so that the later phases matter."""
    later = dice.rng.permutation(range(2, years + dice.pick(0, 0, 1)))[: dice.pick(1, 1, 2)]
    budgets = (None, 2.0, 3.0, 3.0, 4.0, 6.0)
    phases = [Phase(int(year), dice.pick(*budgets), dice.pick(*budgets)) for year in later]
    if dice.chance(0.6):
        study = _with_sites_worth_waiting_for(study, dice)
    forced = sum(site.leader_cost for site in study.sites if site.decision == "open")
    first = dice.sometimes(0.85, 0.0, 2.0, 3.0, 4.0)
    return replace(study, phases=tuple(phases)).with_settings(
        leader_budget=None if first is None else max(first, forced),
        follower_budget=dice.sometimes(0.9, 0.0, 0.0, 0.0, 2.0, 4.0),
    )


def _with_sites_worth_waiting_for(study, dice):
    """No site is free, and none is so dear that a late one never pays."""

    def cost(listed):
        return None if listed is None else dice.pick(1.0, 2.0, 2.0, 3.0)

    sites = [
        replace(site, leader_cost=cost(site.leader_cost), follower_cost=cost(site.follower_cost))
        for site in study.sites
    ]
    return replace(study, sites=tuple(sites)).with_settings(
        leader_max_new_sites=dice.sometimes(0.3, 2, 3),
        follower_max_new_sites=dice.sometimes(0.3, 1, 2),
    )


def _announced(study, dice):
    """One or two sites at different places, whatever the follower's limits and `Decision`."""
    usable = [site for site in study.sites if site.follower_cost is not None]
    if not usable:
        return None
    picked = [usable[0] if dice.chance(0.3) else dice.pick(*usable) for _ in range(dice.pick(1, 2))]
    return tuple({site.group or site.name: site.name for site in picked}.values())


def _over_years(scenario, study, dice):
    """The scenario with one more change, and without any to `Years`, which phases must fit."""
    changes = [{}, {"follower_max_delivery_distance": dice.pick(2.0, "no limit")}]
    if announced := _announced(study, dice):
        changes += [{"follower_open_sites": announced}] * 2
    if study.settings.years:
        changes += [{"tax_rate": 0.4}, {"demand_growth": dice.pick(-0.5, 0.25)}, {"asset_life": 3}]
        changes += [{"follower_build_years": dice.pick(*_building_times(study))}] * 2
    return _changing(_without(scenario, "years"), dice.pick(*changes))


def _without(scenario, setting):
    return replace(scenario, settings={k: v for k, v in scenario.settings.items() if k != setting})


def _with_promise(study, dice):
    """Mostly a level that some plan meets exactly, and that others miss."""
    study = replace(study, scenarios=tuple(_without(s, "road_factor") for s in study.scenarios))
    study = study.with_settings(service_distance=dice.pick(1.0, 2.0, 2.0, 3.0))
    brute = BruteSchedules(study)
    networks = {brute.open_by_year(LEADER, brute.moves(s))[-1] for s in brute.schedules()}
    shares = sorted({brute.share_within(dcs) for dcs in networks} - {0}) or [0.5]
    level = dice.pick(*shares[-3:], shares[-1]) if dice.chance(0.92) else 1.0
    return study.with_settings(service_level=min(level, 1.0))
