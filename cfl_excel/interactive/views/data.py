"""The form in which views go to the page."""

from typing import Any

from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.settings import Firm

# An object that JSON can hold.
Data = dict[str, Any]
# What the page's styles call each owner.
OWNER_KEYS: dict[Owner, str] = {Firm.LEADER: "leader", Firm.FOLLOWER: "follower", OTHER: "other"}
