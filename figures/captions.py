"""The title and the caption of each figure, for the report and the docs."""

from figures.catalogue import Config, Plan
from figures.common.names import EXTENSION_NOTE, describe_options

# A title and a caption for each drawing function; a plan's options fill the braces.
_CAPTIONS = {
    "table1": (
        "Table 1",
        "The paper names neither its relationships nor its noise. Both are reconstructed, with "
        "the noise fitted to the five competitors' values and never to uCorr's. dCor is "
        "squared, and Pearson's r is absolute except under H0.",
    ),
    "regimes_compared": (
        "The regimes compared",
        "Power over all relationships and noise levels. A level means something different in "
        "each regime, so compare the methods within a regime. The bars are conservative 95% "
        "Monte Carlo intervals.",
    ),
    "power_curves": (
        "Fig. 5, power: {regime}, n = {n:,}",
        "Regime: {definition}. Each method is tested against its own permutation null. The bands "
        "are 95% intervals that allow for the estimated cut-off, and the grey line is the test's "
        "level. The relationships lettered (a) to (h) and their noise scales are a "
        "reconstruction, since the paper's text names none.",
    ),
    "power_by_size": (
        "Power against sample size: {regime}",
        "Regime: {definition}. Power is averaged over the noise levels, and the bands are "
        "conservative 95% intervals. A relationship whose noise is scaled to n is left out.",
    ),
    "false_positives": (
        "False positives",
        "Rejections of independent samples with each regime's margins, with 95% intervals. The "
        "grey line is the nominal level.",
    ),
    "variants_compared": (
        "uCorr's options: {regime}",
        "Each row changes only the options that it names. The vertical line marks the defaults.",
    ),
    "leaderboard": (
        "Ranking: {regime}, n = {n:,}",
        "The worst shortfall is the most by which a method trails the best on one relationship.",
    ),
    "heat_map": ("Power by relationship: {regime}, n = {n:,}", "Darker is further behind."),
    "null_distribution": (
        "Fig. 6, uCorr under independence",
        "Above, the measured density and eq. 3. Below, the right tail: how often a p-value is at "
        "or below a nominal value, over that value, with 95% intervals. Above 1 a test rejects "
        "too often. The verdicts concern eq. 3 with the paper's K; the library's default p-value "
        "uses a calibrated K.",
    ),
    "calibration": (
        "False positives against n",
        "The share of independent samples that each p-value rejects. Bars are 95% intervals, and "
        "the grey line is the nominal level.",
    ),
    "splits": (
        "Fig. 1, the seven splits",
        "One point inside a leaf gives seven ways to split it. Each colour is one child.",
    ),
    "growing_tree": (
        "Fig. 2, one tree growing",
        "A circle with uniform noise. Each leaf is coloured by its label (eq. 9).",
    ),
    "fig3_gini_forests": ("Fig. 3, Gini forests", "The mean label of trees that split by eq. 5."),
    "fig4_random_forests": (
        "Fig. 4, semi-random forests",
        "The mean label of trees whose splits are drawn at random, with larger leaves favoured.",
    ),
}


def title_and_caption(plan: Plan, config: Config) -> tuple[str, str]:
    regime = describe_options(config["regimes"].get(plan.options.get("regime"), {}))
    title, caption = _CAPTIONS.get(plan.name) or _CAPTIONS[plan.function]
    if plan.experiment == "power" and "multiscale" in config["methods"]:
        caption += f" {EXTENSION_NOTE}"
    return title.format(**plan.options), caption.format(definition=regime)
