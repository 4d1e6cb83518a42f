"""What setup.py asks the compiler for on other platforms, and what pyproject.toml declares."""

import runpy
import shutil
import sys
import sysconfig
import tomllib
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest
from launching import run
from packaging.requirements import Requirement

ROOT = Path(__file__).parent.parent
UNIVERSAL = "-arch arm64 -arch x86_64"


@pytest.fixture
def flags_on(monkeypatch):
    """Each module's flags. Nothing is compiled, and the machine's own processor must not matter."""

    def flags_on(system, platform, python_flags="", folder=ROOT, **variables):
        tools = mock.MagicMock()
        tools.Extension = lambda name, sources, **details: SimpleNamespace(name=name, **details)
        tools.cythonize = lambda modules, **details: modules
        tools.build_ext = object
        names = ("setuptools", "setuptools.command.build_ext", "Cython.Build")
        monkeypatch.chdir(folder)
        with (
            mock.patch.dict("sys.modules", dict.fromkeys(names, tools)),
            mock.patch.dict("os.environ", variables, clear=True),
            mock.patch.object(sys, "platform", system),
            mock.patch.object(sysconfig, "get_platform", lambda: platform),
            mock.patch.object(sysconfig, "get_config_var", lambda name: python_flags),
        ):
            runpy.run_path(str(ROOT / "setup.py"), run_name="__main__")
        modules = tools.setup.call_args.kwargs["ext_modules"]
        return {m.name.removeprefix("maxclique_core."): m.extra_compile_args for m in modules}

    return flags_on


@pytest.mark.parametrize(
    ("system", "platform", "variables"),
    [
        ("linux", "linux-aarch64", {}),
        ("linux", "linux-ppc64le", {}),
        ("darwin", "macosx-14.0-arm64", {}),
        ("darwin", "macosx-10.9-universal2", {"ARCHFLAGS": "-arch arm64"}),
    ],
)
def test_other_processors_get_only_plain_c(flags_on, system, platform, variables):
    modules = flags_on(system, platform, **variables)
    assert "engines.kernel_baseline" in modules
    assert [name for name in modules if "avx" in name] == []
    assert [flag for flags in modules.values() for flag in flags if flag.startswith("-m")] == []


@pytest.mark.parametrize(
    ("system", "platform", "variables"),
    [
        ("linux", "linux-x86_64", {}),
        ("darwin", "macosx-14.0-arm64", {"ARCHFLAGS": "-arch x86_64"}),
    ],
)
def test_x86_gets_every_instruction_set(flags_on, system, platform, variables):
    modules = flags_on(system, platform, **variables)
    assert "-mavx2" in modules["engines.kernel_avx2"]
    assert "-mavx512f" in modules["engines.kernel_avx512"]
    assert "-mavx2" not in modules["engines.kernel_baseline"]


@pytest.mark.parametrize("source", ["python_flags", "ARCHFLAGS"])
def test_a_universal_build_keeps_x86_flags_from_its_arm_half(flags_on, source):
    flags = flags_on("darwin", "macosx-10.9-universal2", **{source: UNIVERSAL})
    flags = flags["engines.kernel_avx512"]
    before = {flags[index - 1] for index, flag in enumerate(flags) if flag.startswith("-m")}
    assert before == {"-Xarch_x86_64"}


@pytest.mark.skipif(not shutil.which("clang"), reason="needs Clang")
def test_clang_gives_each_half_its_own_flags(flags_on):
    flags = flags_on("darwin", "macosx-10.9-universal2", UNIVERSAL)["engines.kernel_avx2"]
    driver = ["clang", "-###", "--target=x86_64-apple-darwin", *UNIVERSAL.split()]
    plan = run([*driver, *flags, "-c", "-x", "c", "/dev/null"]).stderr
    halves = [line for line in plan.splitlines() if '"-cc1"' in line]
    assert {('"arm64-' in half, '"+avx2"' in half) for half in halves} == {
        (True, False),
        (False, True),
    }
    assert "-mavx2" not in plan  # no complaint about it


def test_windows_is_pointed_to_wsl(flags_on):
    with pytest.raises(SystemExit, match="WSL"):
        flags_on("win32", "win-amd64")


def test_a_module_in_a_nested_folder_is_built(flags_on, tmp_path):
    (tmp_path / "cython_core/a/b").mkdir(parents=True)
    (tmp_path / "cython_core/a/b/c_avx2.pyx").touch()
    assert "-mavx2" in flags_on("linux", "linux-x86_64", folder=tmp_path)["a.b.c_avx2"]


def test_mpi4py_is_new_enough_to_find_the_library_at_run_time():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    allowed = {each.name: each.specifier for each in map(Requirement, declared)}["mpi4py"]
    assert list(allowed.filter(["4.0.3", "4.1.0"])) == ["4.1.0"]
