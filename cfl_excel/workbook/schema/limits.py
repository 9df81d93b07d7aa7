"""The largest input that is accepted."""

MAX_DCS = 2_000
MAX_CUSTOMERS = 100_000
MAX_MATRIX_CELLS = 5_000_000
MAX_SCENARIOS = 1_000
# The rows of Phases. Year 1 is a phase as well.
MAX_PHASES = 4
MAX_YEARS_THAT_DIFFER = 100

# From A1 to the last filled row and column, with room for titles and comments around a matrix.
MAX_SHEET_CELLS = 8_000_000
# Characters in a sheet's long texts. One that is saved once counts for each cell that has it.
MAX_SHEET_TEXT = 50_000_000
# Cells with an error or an uncalculated formula, each of which is slow to look at.
MAX_BROKEN_CELLS = 500_000
# The rows of a list, with room for subtotals and remarks.
MAX_FILLED_ROWS = 110_000

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 300 * MEGABYTE
MAX_UNPACKED_BYTES = 1_000 * MEGABYTE
# Shared text and styles are held in memory whole, unlike the sheets' XML.
MAX_SHARED_PART_BYTES = 150 * MEGABYTE
