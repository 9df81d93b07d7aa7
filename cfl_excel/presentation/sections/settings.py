"""The settings in force. A setting that is added to the schema appears here by itself."""

from cfl_excel.presentation.section import TableSection
from cfl_excel.presentation.tables import columns as col
from cfl_excel.presentation.tables.table import ResultTable
from cfl_excel.presentation.wording.settings import setting_label, setting_value, settings_in_force


class SettingsUsed(TableSection):
    """A row for each setting that is given, or whose default shapes the market."""

    key = "settings"
    sheet = "Settings used"
    about = "The settings in force."
    half_width = True

    def build_table(self) -> ResultTable:
        values = settings_in_force(self.problem)
        labels = [setting_label(name, self.problem.settings) for name in values]
        columns = [
            col.text("key", "", list(values)),
            col.text("setting", "Setting", labels),
            col.mixed("value", "Value", [setting_value(*item) for item in values.items()]),
        ]
        note = "The settings in force, with blank ones replaced by what they mean."
        return ResultTable("Settings", note, columns)
