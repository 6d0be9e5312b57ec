"""Write report.html: ``python -m figures.report FOLDER``."""

import sys
from pathlib import Path

from figures.report.page import write_report

write_report(Path(sys.argv[1]))
