import json
from pathlib import Path

import pytest

from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.tables.records import Records, key_of

LINES = (Path(__file__).with_name("data") / "records-v1.jsonl").read_text().splitlines()
FIRST, SECOND = map(json.loads, LINES[:2])


def test_a_torn_last_line_is_skipped_and_never_joined(tmp_path):
    path, warnings = tmp_path / "records.jsonl", []
    path.write_text(LINES[0] + "\n" + LINES[1][:50])
    records = Records(path, warnings.append)
    assert (records.get(key_of(FIRST)), records.get(key_of(SECOND))) == (FIRST, None)
    assert "line 2" in warnings[0]
    records.append(SECOND)
    assert Records(path, warnings.append).get(key_of(SECOND)) == SECOND


def test_the_later_record_of_a_run_wins(tmp_path):
    records = Records(tmp_path / "records.jsonl", print)
    records.append(FIRST)
    records.append({**FIRST, "host": "later"})
    assert Records(records.path, print).get(key_of(FIRST))["host"] == "later"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (json.dumps({**FIRST, "format": 2}), "record format 2"),
        (json.dumps({**FIRST, "result": {}}), "lacks nodes"),
        ("[1]", "not a record"),
        ("p edge 3 2", "not a record"),
    ],
)
def test_a_foreign_file_is_refused(tmp_path, line, cause):
    (tmp_path / "records.jsonl").write_text(line + "\n")
    with pytest.raises(InputError, match=cause):
        Records(tmp_path / "records.jsonl", print)
