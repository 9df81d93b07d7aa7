"""The colours of the sheets and the report.

Blue against orange survives every common colour blindness, and dark against light a grey print.
"""

from cfl_excel.model.records import OTHER, Owner
from cfl_excel.model.settings import Firm

INK = "#16283C"
MUTED = "#566474"
GREY = "#A3ADB8"
RULE = "#D9DFE6"
PANEL = "#F2F5F8"
WHITE = "#FFFFFF"
WARNING_INK = "#7A3E00"
WARNING_FILL = "#FFF3DC"

BLUE = "#0F5FA8"
PALE_BLUE = "#8FBBE0"
ORANGE = "#EE9422"
GAIN, LOSS = "#3C9C8B", "#A8322A"
FIRM_FILL: dict[Owner, str] = {Firm.LEADER: BLUE, Firm.FOLLOWER: ORANGE, OTHER: "#8E7CA8"}
# Darker, to be read as small text.
FIRM_INK: dict[Owner, str] = {Firm.LEADER: "#0A467D", Firm.FOLLOWER: "#8F4A00", OTHER: "#574573"}

# What a naive plan promises is pale because it never comes true.
CASE_FILL = {
    "today": GREY,
    "do_nothing": GREY,
    "naive_promised": RULE,
    "naive_real": GREY,
    "base_case_best": PALE_BLUE,
    "plan": BLUE,
}
