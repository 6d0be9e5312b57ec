"""Write claims.csv and claim_checks.csv: ``python -m figures.claims FOLDER``."""

import sys
from pathlib import Path

from figures.claims import write_claims
from figures.study import Study

write_claims(Study.open(Path(sys.argv[1])))
