import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

import netgames
from netgames.plots.comparison import comparison_figure
from netgames.theory import printed


def test_the_error_on_a_ring_is_structure_not_closure():
    table = netgames.compare(
        "ring:n=2000,z=4", "sg:r=0.5", replicates=10, generations=500, equilibria=True
    )
    assert table.method.tolist() == ["simulation", "rewired", "dame", "dame-printed", "pa", "mf"]
    theories = table[2:].set_index("method")
    np.testing.assert_allclose(theories.error, theories.cooperators - table.cooperators[0])
    np.testing.assert_allclose(theories.error, theories.structure_error + theories.closure_error)
    assert theories.structure_error["dame"] > 0.3
    assert abs(theories.closure_error["dame"]) < 0.02


def test_compare_runs_the_same_code_as_its_parts():
    common = {"generations": 5, "seed": 3}
    table = netgames.compare("scale-free:n=200,z=4", "pd:b=1.3", replicates=4, **common)
    simulated = netgames.simulate("scale-free:n=200,z=4", "pd:b=1.3", replicates=4, **common)
    solved = netgames.solve("scale-free:n=200,z=4", "pd:b=1.3", **common)
    for part in simulated, solved:
        assert table.cd[table.method == part.method[0]].tolist() == part.cd.tolist()


def test_compare_says_when_it_leaves_the_theory_out():
    with pytest.warns(netgames.NetgamesWarning, match="outside the theory"):
        table = netgames.compare("ring:n=50,z=4", "pd:b=1.3", rule="best", generations=3)
    assert set(table.method) == {"simulation", "rewired"}


def test_compare_goes_on_without_a_failing_theory_unless_it_was_asked_for(monkeypatch):
    monkeypatch.setattr(printed, "printed_rates", lambda c, *_: np.full((6, len(c.k)), np.nan))
    with pytest.warns(netgames.NetgamesWarning, match="leaving out dame-printed"):
        table = netgames.compare("ring:n=50,z=4", "pd:b=1.3", generations=3)
    assert set(table.method) == {"simulation", "rewired", "dame", "pa", "mf"}
    with pytest.raises(netgames.IntegrationError):
        netgames.compare("ring:n=50,z=4", "pd:b=1.3", generations=3, method="dame-printed")


def test_phase_finds_the_four_dilemmas():
    table = netgames.phase(
        "regular:n=1000,z=8", T="0.5:1.5:2", S="-0.9:0.5:2", replicates=4, generations=200
    )
    for _, rows in table.groupby("method"):
        level = rows.set_index(["T", "S"]).cooperators
        assert level[0.5, 0.5] > 0.99  # harmony
        assert 0.3 < level[1.5, 0.5] < 0.7  # snowdrift
        assert level[1.5, -0.9] < 0.01  # prisoner's dilemma
        assert level[0.5, -0.9] < 0.01  # a stag hunt in which defection is risk-dominant
    assert table.error.abs().max() < 0.03


def test_mean_field_threshold_is_where_cooperating_starts_to_cost():
    row = netgames.threshold({4: 1}, "donation:b=0,c=-0.3:0.5", method="mf").iloc[0]
    assert row.low <= row.threshold <= row.high
    assert row.threshold == pytest.approx(0, abs=1e-3)


def test_threshold_on_the_square_lattice():
    """A separate 128 × 128 simulation lost its cooperators between b = 1.035 and 1.037."""
    row = netgames.threshold(
        "lattice:side=128", "pd:b=1.02:1.05", alpha=10, method="simulation", replicates=4
    ).iloc[0]
    assert row.low < row.threshold < row.high
    assert row.threshold == pytest.approx(1.036, abs=0.002)


def test_threshold_works_in_either_direction_and_says_when_there_is_none():
    common = {"replicates": 8, "generations": 200}
    rising = netgames.threshold("regular:n=500,z=4", "matrix:R=1,S=-0.5:0.5,T=1.5,P=0", **common)
    assert rising.threshold.between(0, 0.3).all()
    with pytest.warns(netgames.NetgamesWarning, match="dies out at both ends"):
        none = netgames.threshold("regular:n=500,z=4", "pd:b=1.8:2", **common)
    assert none.threshold.isna().all()


@pytest.mark.parametrize(
    "words",
    [
        "compare --game pd:b=1.2",
        "compare --game pd:b=1:2:3 --game sg:r=0.4",
        "phase --T 0:2:3 --S -1:1:3",
    ],
)
def test_plots_take_any_file_name_as_text(cli, tmp_path, words):
    network, plot = tmp_path / r"$\frac{ a_b$ & co.csv", tmp_path / "plot.png"
    network.write_text("".join(f"{i},{(i + step) % 30}\n" for i in range(30) for step in (1, 4)))
    status, output, _ = cli(
        *words.split(), network, "--generations", 20, "--replicates", 4, "--plot", plot
    )
    assert status == 0
    assert "dame" in output
    assert imread(plot).std() > 0.05


def test_the_comparison_plot_shows_the_tables_numbers():
    table = netgames.compare(
        "ring:n=50,z=4", "sg:r=0.2:0.8:3", method="pa", generations=10, equilibria=True
    )
    figure = comparison_figure(table.assign(spec=table.game, family="sg:r"), pd.DataFrame(), "ring")
    pa = table[table.method == "pa"]
    for axes, column in zip(figure.axes, ["cooperators", "error"], strict=True):
        np.testing.assert_allclose(axes.lines[-1].get_xydata(), pa[["parameter", column]])
