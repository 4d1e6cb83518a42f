import itertools

import pytest

from maxclique_mpi import formats, generators
from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.benchmark.instances import complement_of, find_instances, load


@pytest.fixture
def file(tmp_path):
    (tmp_path / "set").mkdir()
    formats.write_graph(generators.gnp(12, 0.5), tmp_path / "set" / "g.clq", "dimacs")
    return tmp_path / "set" / "g.clq"


def edges(graph, names):
    return {(names[u], names[v]) for u in range(graph.vertex_count) for v in graph.row(u)}


def test_answers_and_flags_come_from_a_folder_above(file, tmp_path):
    (tmp_path / "answers.tsv").write_text("file\tflags\tanswer\nset/g.clq\t--complement\t5\n")
    (tmp_path / "README.md").write_text("not a graph")
    [instance] = find_instances([tmp_path])
    assert (instance.path, instance.complement, instance.expected) == (file, True, 5)
    assert find_instances([file], shuffles=[1])[0].expected == 5
    assert find_instances([file], weights_mod=200)[0].expected is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name\tsize\n", "must name the columns"),
        ("file\tanswer\ng.clq\tmany\n", "not a number"),
        ("file\tflags\tanswer\ng.clq\t--all\t3\n", "unknown flag --all"),
        ("file\tanswer\na/g.clq\t3\nb/g.clq\t4\n", "several rows"),
    ],
)
def test_a_bad_list_of_answers_is_refused(file, tmp_path, text, cause):
    (tmp_path / "given.tsv").write_text(text)
    with pytest.raises(InputError, match=cause):
        find_instances([file], tmp_path / "given.tsv")


def test_weights_count_vertices_from_one(file):
    assert load(find_instances([file], weights_mod=5)[0]).weights[:6].tolist() == [2, 3, 4, 5, 1, 2]


def test_a_shuffle_keeps_the_weighted_graph(file):
    plain, shuffled = map(load, find_instances([file], shuffles=[None, 1], weights_mod=200))
    assert edges(plain, range(12)) != edges(shuffled, range(12))
    assert edges(plain, plain.weights) == edges(shuffled, shuffled.weights)


def test_the_complement_has_exactly_the_missing_edges():
    graph = generators.gnp(12, 0.3)
    pairs = set(itertools.permutations(range(12), 2))
    assert edges(complement_of(graph), range(12)) == pairs - edges(graph, range(12))
