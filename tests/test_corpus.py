"""The public benchmark graphs, from MAXCLIQUE_CORPUS."""

import csv

import pytest

from maxclique_mpi import solve

# Each takes more than a second or so.
SLOW = (
    *("C250", "DSJC1000", "MANN_a45", "MANN_a81", "brock400", "brock800", "hamming10-4", "keller5"),
    *("keller6", "p_hat1000", "p_hat1500", "p_hat500-3", "sanr400", "frb45", "gnp"),
)


@pytest.mark.parametrize("folder", ["dimacs", "hard", "sparse", "weighted", "wild"])
def test_known_answers(corpus, folder):
    with (corpus / "answers.tsv").open() as table:
        rows = [r for r in csv.DictReader(table, delimiter="\t") if r["file"].startswith(folder)]
    assert rows
    for row in rows:
        if not row["file"].split("/")[1].startswith(SLOW):
            flags = {flag[2:]: True for flag in row["flags"].split() if flag != "-"}
            result = solve(corpus / row["file"], **flags)
            assert (result.status, result.weight or result.size) == ("optimal", int(row["answer"]))


@pytest.mark.parametrize(
    ("name", "nodes"),
    [
        ("brock200_1.clq.b", 524_723),
        ("DSJC500.5.clq", 1_153_043),
        ("MANN_a27.clq.b", 38_019),
        ("johnson16-2-4.clq.b", 256_100),
    ],
)
def test_the_node_counts_of_bmcsa(corpus, name, nodes, instruction_set):
    assert solve(corpus / "dimacs" / name, algorithm="bbmc", threads=1).nodes == nodes


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("brock200_2", 1),
        ("p_hat300-1", 13),
        ("c-fat200-1", 14),
        ("johnson8-4-4", 30),
        ("hamming6-4", 240),
        ("keller4", 2304),
        ("MANN_a9", 9540),
    ],
)
def test_numbers_of_maximum_cliques(corpus, name, count):
    assert solve(corpus / "dimacs" / f"{name}.clq.b", count=True).count == count
