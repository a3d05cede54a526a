from xml.etree import ElementTree

from benchmarks import figure6


def test_the_clockwise_half_has_each_class_once():
    assert [len(figure6.clockwise_half(nodes, "low", 0).demands) for nodes in (5, 6)] == [10, 18]


def test_the_experiment_prints_its_table_and_draws_its_plot(tmp_path, capsys):
    figure6.main(["--nodes", "5", "--instances", "1", "--time-limit", "1", "--plot", str(tmp_path / "f.svg")])
    _, _, row, _, summary = capsys.readouterr().out.splitlines()
    _, nodes, reported, paper, first_fit, auto, _, _ = (cell.strip() for cell in row.split("|"))
    assert (nodes, reported) == ("5", "at most 1.15")
    for ratios in zip(*(map(float, cell.split("/")) for cell in (auto, first_fit, paper)), strict=True):
        assert 1 <= ratios[0] <= min(ratios[1:]) <= 1.5
    assert summary.startswith("Of 3 instances")
    assert "reported in the paper" in "".join(ElementTree.parse(tmp_path / "f.svg").getroot().itertext())
