"""Write r_values.json: what R computes for each of the test samples.

Needs R with energy and Hmisc (Debian: r-base-core r-cran-energy r-cran-hmisc). From the project's
root: python -m tests.competitors.freeze_r_values
"""

import json
import subprocess
from pathlib import Path

import numpy as np

from tests.competitors.samples import SAMPLES

R_VALUES = Path(__file__).with_name("r_values.json")
RDC_SEEDS = range(3)

DEFINITIONS = """
show <- function(...) cat(sprintf("%.17g", c(...)), "\\n")
features <- function(v, w) sin(cbind(rank(v) / length(v), 1) %*% matrix(w, 2) * (1 / 6) / 2)
rdc <- function(x, y, wx, wy) cancor(features(x, wx), features(y, wy))$cor[1]

# cancor judges its tolerance by running estimates of the residuals, which rounding can put out by
# orders of magnitude. This takes the same steps, with each residual computed afresh.
basis <- function(f) {
  f <- scale(f, scale = FALSE)
  kept <- 1
  for (j in 2:ncol(f)) {
    left <- qr.resid(qr(f[, kept], tol = 0), f[, j])
    if (sqrt(sum(left^2) / sum(f[, j]^2)) > 1e-7) kept <- c(kept, j)
  }
  qr.Q(qr(f[, kept], tol = 0))
}
careful_rdc <- function(x, y, wx, wy)
  svd(crossprod(basis(features(x, wx)), basis(features(y, wy))))$d[1]

cat(R.version.string, "with energy", format(packageVersion("energy")),
    "and Hmisc", format(packageVersion("Hmisc")), "\\n")
"""
NULL_OF_RDC = """
set.seed(1)
null <- replicate(20000, rdc(runif(300), runif(300), rnorm(40), rnorm(40)))
show(length(null), mean(null), sd(null))
"""


def vector(values):
    return "c(" + ",\n".join(float(value).hex() for value in np.ravel(values)) + ")"


def main():
    script = [DEFINITIONS, NULL_OF_RDC]
    for x, y in SAMPLES.values():
        script += [f"x <- {vector(x)}", f"y <- {vector(y)}"]
        script.append("values <- c(energy::dcor(x, y)^2, Hmisc::hoeffd(x, y)$D[1, 2])")
        for seed in RDC_SEEDS:
            wx, wy = np.random.default_rng(seed).standard_normal((2, 40))
            script += [f"wx <- {vector(wx)}", f"wy <- {vector(wy)}"]
            script.append("values <- c(values, careful_rdc(x, y, wx, wy), rdc(x, y, wx, wy))")
        script.append("show(values)")
    run = subprocess.run(
        ["Rscript", "-"], input="\n".join(script), capture_output=True, text=True, check=True
    )
    version, *lines = run.stdout.strip().splitlines()
    (draws, mean, sd), *rows = ([float(word) for word in line.split()] for line in lines)
    frozen = {
        "made_with": version.strip(),
        "rdc_null_at_300_rows": {"draws": int(draws), "mean": mean, "sd": sd},
        "samples": {
            name: {"dcor": row[0], "hoeffding": row[1], "rdc": row[2::2], "rdc_cancor": row[3::2]}
            for name, row in zip(SAMPLES, rows, strict=True)
        },
    }
    R_VALUES.write_text(json.dumps(frozen, indent=1) + "\n")


if __name__ == "__main__":
    main()
