import json

import pytest

from maxclique_mpi.cli import main
from maxclique_mpi.formats.solutions.files import solution_text

PAW = "p edge 4 4\nn 1 5\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n"


@pytest.fixture
def verify(tmp_path, capsys):
    def run(solution, *flags, graph=PAW):
        text = solution if isinstance(solution, str) else json.dumps(solution)
        (tmp_path / "graph").write_text(graph)
        (tmp_path / "solution").write_text(text)
        status = main(["verify", str(tmp_path / "graph"), str(tmp_path / "solution"), *flags])
        return status, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize(
    ("solution", "status", "message"),
    [
        ({"clique": [1, 2, 3], "size": 3, "weight": 7}, 0, "a clique of size 3 and weight 7"),
        ({"clique": [1, 4], "complement": True}, 0, "an independent set of size 2"),
        ({"cliques": [[1, 2, 3], [3, 4]]}, 0, "2 listed cliques"),
        (solution_text([1, 2, 3], ["two\nlines"]), 0, "size 3"),
        ("s cqu 3\nv 0\nv 1\nv 2\n", 0, "counted from 0"),
        (solution_text([0, 1, 2]), 1, "no vertex 0"),
        ({"clique": [1, 3, 4]}, 1, "no edge between 1 and 4"),
        ({"clique": [1, 1]}, 1, "listed twice"),
        ({"clique": [1, 2], "size": 3}, 1, "size is given as 3"),
        ({"clique": [1, 2], "weight": 7}, 1, "but it is 6"),
        ({"cliques": [[1, 2], [2, 4]]}, 1, "in clique 2, there is no edge between 2 and 4"),
        ({"cliques": [[1, 2], [2, 1]]}, 1, "clique 2 repeats clique 1"),
        ({"size": 3}, 2, "no key 'clique'"),
        ({"clique": "123"}, 2, "of type list"),
        ('{"clique": [1', 2, "not valid JSON"),
        (PAW, 2, "line 1: expected 's cqu SIZE'"),
    ],
)
def test_verdicts(verify, solution, status, message):
    found, output = verify(solution)
    assert found == status and message in output


def test_flags(verify):
    joined = (1, "invalid: there is an edge between 1 and 2\n")
    assert verify(solution_text([1, 2]), "--complement") == joined
    assert verify("s cqu 2\nv 0\nv 1\n", "--exact-labels")[0] == 1


def test_names_with_spaces_and_quotes(verify):
    graph = 'source,target\nAnn Lee,"B ""x"""\n'
    assert verify(solution_text(["Ann Lee", 'B "x"']), graph=graph)[0] == 0


def test_the_challenges_own_solution(corpus, capsys):
    paths = [corpus / "dimacs/keller4.clq.b", corpus / "wild/keller4.sol"]
    assert main(["verify", *map(str, paths)]) == 0
    assert "a clique of size 11" in capsys.readouterr().out


def test_decimal_weights_and_a_threshold(verify, tmp_path):
    (tmp_path / "weights").write_text("1,0.1\n2,0.2\n3,-4\n")
    flags, graph = ("--weights", str(tmp_path / "weights")), "1 2 0.9\n2 3 0.9\n1 3 0.1\n"
    assert verify({"clique": [1, 2], "weight": 0.1 + 0.2}, *flags, graph=graph)[0] == 0
    assert "but it is 0.3" in verify({"clique": [1, 2], "weight": 0.31}, *flags, graph=graph)[1]
    assert verify({"clique": [1, 3]}, "--threshold", "0.5", graph=graph)[0] == 1


def test_labels_are_written_as_typed():
    assert 'v "Zoë Ann"' in solution_text(["Zoë Ann"])
