"""The largest inputs that are accepted. Anything larger is refused before it costs time or memory."""

REQUESTS = 1_000_000
LINKS = 10_000
SLOTS = 65_536
K_ROUTES = 100
BANDS = 32
UPGRADES = 50_000
PERIODS = 100
LIST_NAMES = 30_000  # In one cell: enough for every site and link.
GROUP_MEMBERS = 200  # The requests of one diverse group.
GROUPS_A_ROW = 100  # The risks of one link, or the diverse groups of one request.
SIGNALS = 50  # Distinct signals that GNPy measured.
FILE_BYTES = 256 * 2**20
SHEET_CELLS = 30_000_000
COLUMNS = 1_000
NESTING = 32
NAME_LENGTH = 1_000
LARGEST_NUMBER = 1e15
SMALLEST_NUMBER = 1e-15
# The search keeps four bytes for each slot of each link, in each of its two workers.
LINK_SLOTS = 100_000_000
REPORT_ROWS = 5_000  # Of a table in a PDF; each takes 60 kB to set. A longer table shows a fifth as many.
