import itertools

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from PIL import Image

from figures import power
from figures.catalogue import planned_figures
from figures.common.labels import Labels
from figures.common.style import STYLES, render, styles_of
from figures.draw import draw
from simulations import load_config


def planned(study, name):
    return draw(study.folder, planned_figures(study.config)[name])


def made_up_power(regimes=("gaussian",), sizes=(100,), methods=("ucorr",), name="linear"):
    keys = itertools.product(regimes, sizes, methods, [50, 100])
    table = pd.DataFrame(keys, columns=["regime", "n", "method", "level"])
    values = np.linspace(0.1, 0.8, len(table))
    table = table.assign(power=values, ci_low=values - 0.1, ci_high=values + 0.1)
    return table.assign(relationship=name, alpha=0.05, reps=10)


def test_every_planned_figure_is_written_as_png_and_pdf(study):
    names = planned_figures(study.config)
    assert {f"fig{i}" for i in range(1, 7)} <= {name[:4] for name in names}
    for name in names:
        with Image.open(study.folder / "figures" / f"{name}.png") as image:
            assert np.mean(np.asarray(image.convert("L")) < 128) > 0.003, f"{name} is blank"
        pdf = (study.folder / "figures" / f"{name}.pdf").read_bytes()
        assert pdf.startswith(b"%PDF")
        assert b"/Type3" not in pdf


def test_power_curves_show_the_tables_values(study):
    figure = planned(study, "fig5_power_gaussian_n40")
    panel = next(ax for ax in figure.axes if ax.get_title("left") == "(b) circle")
    rows = study.table("power").query("relationship == 'circle'")
    for method, style in styles_of(rows.method).items():
        [curve] = [line for line in panel.lines if line.get_color() == style.colour]
        expected = rows[rows.method == method][["level", "power"]]
        np.testing.assert_array_equal(curve.get_xydata(), expected)


def test_heat_map_puts_each_power_under_its_method(study):
    design = planned(study, "heat_map_gaussian_n40").axes[0]
    labels = [label.get_text() for label in design.get_xticklabels()]
    shown = {labels[text.get_position()[0]]: float(text.get_text()) for text in design.texts}
    tidy = study.table("suite_power").query("relationship == 'linear'").set_index("method").power
    expected = {"uCorr": tidy.ucorr, "Pearson": tidy.pearson, "few_trees": tidy.few_trees}
    assert shown == pytest.approx(expected, abs=0.0051)


def test_regimes_and_sizes_are_kept_apart():
    table = made_up_power(regimes=("plain", "ties"), sizes=(100, 400))
    mean = table.groupby(["regime", "n"]).power.mean()
    [by_size] = power.power_by_size(table, regime="ties", relationships=["linear"]).axes
    np.testing.assert_allclose(by_size.lines[0].get_ydata(), mean["ties"])
    at_400 = power.regimes_compared(table).axes[1]
    np.testing.assert_allclose(at_400.lines[0].get_xydata()[:, 1], mean[:, 400])
    [curves] = power.power_curves(table, regime="ties", n=400).axes
    np.testing.assert_allclose(curves.lines[0].get_ydata(), table.power[-2:])


def test_power_against_n_leaves_out_noise_that_is_scaled_to_n():
    def plans(*relationships):
        scaled = {"relationships": {"circle": {"max_noise": {"100": 0.2, "400": 0.3}}}}
        chosen = {"power": {"n": [100, 400], "relationships": list(relationships)}}
        return planned_figures(load_config(scaled, chosen))

    assert plans("linear", "circle")["sample_size_gaussian"].options["relationships"] == ["linear"]
    assert "sample_size_gaussian" not in plans("circle")


def test_a_missing_case_is_named():
    with pytest.raises(ValueError, match=r"'ties' at n = 100; the table has gaussian at n = 100"):
        power.power_curves(made_up_power(), regime="ties")


def test_names_are_never_mathtext():
    name = r"$\oops{$"  # would raise if it were parsed
    figure = power.power_curves(made_up_power([name], methods=[name], name=name))
    render(figure, "png", dpi=30)
    assert sum(name in text.get_text() for text in figure.findobj(Text)) == 3


def test_no_two_methods_look_alike():
    styles = styles_of([*STYLES, *(f"variant_{i}" for i in range(20))])
    assert len({(style.colour, style.dashes) for style in styles.values()}) == len(styles)


def test_a_style_does_not_depend_on_the_order_of_methods():
    names = [f"variant_{i}" for i in range(9)]
    labels = Labels(highlight=["variant_3"])
    assert styles_of(names, labels) == styles_of(names[::-1], labels)


@pytest.mark.parametrize("kind", ["png", "pdf"])
def test_equal_tables_give_equal_files(kind):
    first, second = (render(power.power_curves(made_up_power()), kind, dpi=30) for _ in range(2))
    assert first == second
