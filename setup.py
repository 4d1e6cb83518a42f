"""Build cython_core/ as the package maxclique_core. docs/installation.md lists the variables.

MAXCLIQUE_BUILD=checked turns on bounds checks and assertions. That build has the baseline, and the
AVX-512 code on SIMDe's portable intrinsics, so that any processor can test it.
"""

import gc
import os
import re
import sys
import sysconfig
from pathlib import Path

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

if sys.platform == "win32":
    raise SystemExit(
        "maxclique-mpi does not run on Windows itself: it needs POSIX signals and GCC or Clang. "
        "Run `wsl --install`, and install it inside WSL."
    )

CORE = Path("cython_core")
AVX2 = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt", "-mlzcnt"]
AVX512 = [*AVX2, "-mavx512f", "-mavx512vl", "-mavx512bw", "-mavx512dq", "-mavx512vpopcntdq"]
AVX512 += ["-mavx512vbmi"]
# Only modules with these endings use more than the baseline; cpu.pyx picks one at run time.
X86_FLAGS = {"avx2": AVX2, "avx512": AVX512}
# Cython's support code, such as memoryviews, is compiled once, into this module.
SHARED_MODULE = "maxclique_core._cyutility"

BUILD = os.environ.get("MAXCLIQUE_BUILD") or "fast"
if BUILD not in ("fast", "checked"):
    raise SystemExit(f"MAXCLIQUE_BUILD must be fast or checked, not {BUILD}")
CHECKED = BUILD == "checked"
FOLDER = Path("build", BUILD)
# Python's own flags have -fwrapv, but a CFLAGS variable replaces them. A module need not use all
# that it includes.
FLAGS = ["-g0", "-fwrapv", "-Wno-unused-function", "-fvisibility=hidden"]
# Modules whose names start so need -O3 to vectorise. The rest run as fast at -O2, which is quicker.
VECTORISED = ("kernel", "partition", "pivoting", "narrow_order", "packing", "elimination")
VECTORISED += ("checker",)
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": CHECKED,
    # The code that faces Python is not hot, and these make it much shorter to compile.
    "binding": False,
    "auto_pickle": False,
    "optimize.unpack_method_calls": False,
}


def job_count() -> int:
    if asked := os.environ.get("MAXCLIQUE_BUILD_JOBS"):
        if not asked.isdecimal() or int(asked) == 0:
            raise SystemExit(f"MAXCLIQUE_BUILD_JOBS must be a positive whole number, not {asked}")
        return int(asked)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def target_processors() -> set[str]:
    """What the compiler builds for, which need not be this machine. On macOS it can be two."""
    if sys.platform == "darwin":
        flags = os.environ.get("ARCHFLAGS") or sysconfig.get_config_var("CFLAGS") or ""
        if named := re.findall(r"-arch\s+(\S+)", flags):
            return set(named)
    return {sysconfig.get_platform().rpartition("-")[2].replace("amd64", "x86_64")}


JOBS = job_count()
PROCESSORS = target_processors()


def x86_flags(source: Path) -> list[str]:
    flags = X86_FLAGS.get(source.stem.rpartition("_")[2], [])
    if CHECKED:
        return ["-DMC_PORTABLE_INTRINSICS", "-Wno-psabi"] if flags else []
    if source.stem == "kernel_avx2":  # a vector load of words that were just stored singly stalls
        flags = [*flags, "-fno-tree-slp-vectorize"]
    if len(PROCESSORS) > 1:  # the ARM half of a universal module is plain C, and is never chosen
        return [word for flag in flags for word in ("-Xarch_x86_64", flag)]
    return flags


def optimisation(source: Path) -> list[str]:
    if CHECKED:
        return ["-O2" if x86_flags(source) else "-O1"]  # Emulated vectors are slow at -O1.
    # Where there are other builds, only a processor without AVX2 runs this one, a tenth slower.
    if source.stem.endswith("baseline") and {"x86_64"} == PROCESSORS:
        return ["-O2", "-ftree-vectorize"]
    return ["-O3" if source.stem.startswith(VECTORISED) else "-O2"]


def extension(name: str, source: Path) -> Extension:
    checker = sorted((CORE / "checker").glob("*.c")) if source.stem == "checker" else []
    return Extension(
        name,
        [str(path) for path in (source, *checker) if path.name != "main.c"],
        include_dirs=[str(CORE)],
        depends=["setup.py", *map(str, sorted(CORE.glob("checker/*" if checker else "bits/*.h")))],
        define_macros=[("MC_CHECKED", str(int(CHECKED)))],
        extra_compile_args=[*optimisation(source), *FLAGS, *x86_flags(source)],
    )


def is_built(source: Path) -> bool:
    if CHECKED:
        return not source.stem.endswith("avx2")
    return "x86_64" in PROCESSORS or not x86_flags(source)


def extensions() -> list[Extension]:
    modules = [
        extension(
            ".".join(["maxclique_core", *source.relative_to(CORE).with_suffix("").parts]),
            source,
        )
        for source in sorted(CORE.rglob("*.pyx"))
        if is_built(source)
    ]
    return [*modules, extension(SHARED_MODULE, CORE / "_cyutility.c")]


class BuildCore(build_ext):
    """Runs Cython only when compiling, and compiles only what has changed."""

    def run(self) -> None:
        from Cython.Build import cythonize

        gc.disable()  # Cython's trees are large, and its processes end soon
        # An editable install would start from nothing, in a temporary folder.
        if self.editable_mode:
            target = f"{self.plat_name}-{sys.implementation.cache_tag}"
            self.build_lib = str(FOLDER / f"lib.{target}")
            self.build_temp = str(FOLDER / f"temp.{target}")
        # Cython does not notice that its directives have changed.
        record, settings = FOLDER / "directives", repr([DIRECTIVES, SHARED_MODULE])
        translated = cythonize(
            self.extensions,
            build_dir=str(FOLDER),
            include_path=[str(CORE)],
            nthreads=min(JOBS, len(self.extensions)) if JOBS > 1 else 0,
            force=not record.exists() or record.read_text() != settings,
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=SHARED_MODULE,
        )
        record.write_text(settings)
        sources = {module.name: module.sources for module in translated}
        for module in self.extensions:
            module.sources = sources[module.name]
        # The longest first, so that no core waits for one at the end.
        self.extensions.sort(key=lambda module: -os.path.getsize(module.sources[0]))
        self.parallel = JOBS  # an editable install would drop it as an option
        super().run()


if __name__ == "__main__":  # on macOS, each of Cython's processes imports this file
    setup(
        packages=[
            *find_packages(include=["maxclique_mpi*"]),
            "maxclique_core",
            *(f"maxclique_core.{name}" for name in find_packages(str(CORE))),
        ],
        package_dir={"maxclique_core": str(CORE)},
        package_data={"": ["py.typed", "*.pyi", "**/*.toml"], "maxclique_core": ["checker/*"]},
        include_package_data=False,
        ext_modules=extensions(),
        cmdclass={"build_ext": BuildCore},
        options={"build": {"build_base": str(FOLDER)}},
    )
