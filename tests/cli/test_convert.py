import gzip

import pytest

from maxclique_mpi.cli import main


@pytest.fixture(autouse=True)
def friends(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "friends.csv").write_text("source,target\nAnn,Bob\nBob,Ann\n")


def test_the_name_chooses_format_and_compression(tmp_path, capsys):
    assert main(["convert", "friends.csv", "friends.clq.gz"]) == 0
    text = gzip.decompress((tmp_path / "friends.clq.gz").read_bytes())
    assert text == b'c label 1 "Ann"\nc label 2 "Bob"\np edge 2 1\ne 1 2\n'
    assert "merged 1" in capsys.readouterr().err


def test_standard_output_and_a_warning_of_lost_labels(capsys):
    assert main(["convert", "friends.csv", "-", "--to", "graph6"]) == 0
    output, errors = capsys.readouterr()
    assert output == "A_\n" and "graph6 has no labels" in errors


def test_a_folder_that_does_not_exist(capsys):
    assert main(["convert", "friends.csv", "absent/out.clq"]) == 2
    assert "cannot write absent/out.clq" in capsys.readouterr().err
