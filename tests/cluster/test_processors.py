"""A cluster's nodes differ, and each must load only a build that it can run."""

import re
import runpy
from pathlib import Path
from unittest import mock

import pytest

from maxclique_core.bits.cpu import DETECTED, NEEDS

LINUX_NAMES = {"bmi": "bmi1", "lzcnt": "abm", "avx512vpopcntdq": "avx512_vpopcntdq"}


def test_every_feature_that_the_compiler_may_use_is_required():
    tools = mock.MagicMock(build_ext=object)
    build_tools = dict.fromkeys(("setuptools", "setuptools.command.build_ext"), tools)
    with mock.patch.dict("sys.modules", build_tools):
        flags = runpy.run_path(str(Path(__file__).parents[2] / "setup.py"))["X86_FLAGS"]
    used = {build: {flag.removeprefix("-m") for flag in flags[build]} for build in flags}
    assert {"baseline": set(), **used} == NEEDS


@pytest.mark.skipif(not Path("/proc/cpuinfo").exists(), reason="needs Linux")
def test_detection_agrees_with_linux():
    reported = " ".join(re.findall(r"^flags\s*:(.*)", Path("/proc/cpuinfo").read_text(), re.M))
    present = {name for name in NEEDS["avx512"] if LINUX_NAMES.get(name, name) in reported.split()}
    assert present == DETECTED
