"""The memory limit of a control group, from a stand-in for /proc and /sys."""

import os

import pytest

from maxclique_mpi import memory


@pytest.mark.parametrize("group", ["job", "my job", "a:b", "a\rb\x0cc", os.fsdecode(b"caf\xe9")])
@pytest.mark.parametrize(
    ("controllers", "file"),
    [
        ("", "memory.max"),
        ("memory", "memory.limit_in_bytes"),
        ("cpu,memory", "memory.limit_in_bytes"),
    ],
)
@pytest.mark.skipif(not os.path.exists("/proc/self/cgroup"), reason="needs Linux")
def test_a_groups_limit_is_found_whatever_its_name(tmp_path, monkeypatch, group, controllers, file):
    (tmp_path / "proc/self").mkdir(parents=True)
    entries = f"2:pids:/{group}\n1:{controllers}:/{group}/step\n"
    (tmp_path / "proc/self/cgroup").write_bytes(os.fsencode(entries))
    folder = tmp_path / "sys/fs/cgroup" / controllers / group
    (folder / "step").mkdir(parents=True)
    (folder / "step" / file).write_text("max\n")
    (folder / file).write_text("123456\n")

    def under_stand_in(first, *rest):
        if str(first).startswith(("/proc/", "/sys/")):
            return tmp_path.joinpath(first[1:], *rest)
        return type(tmp_path)(first, *rest)

    monkeypatch.setattr(memory, "Path", under_stand_in)
    assert memory.memory_limit() == 123456
