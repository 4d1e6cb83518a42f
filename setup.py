"""Build cython_core/ as the package maxclique_core."""

import os
import platform
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

CORE = Path("cython_core")
AVX2 = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt", "-mlzcnt"]
AVX512 = [*AVX2, "-mavx512f", "-mavx512vl", "-mavx512bw", "-mavx512dq", "-mavx512vpopcntdq"]
# Only these modules use more than the baseline; cpu.pyx picks one at run time.
X86_FLAGS = {"kernel_avx2": AVX2, "kernel_avx512": AVX512}
IS_X86 = platform.machine().lower() in ("x86_64", "amd64")

extensions = [
    Extension(
        f"maxclique_core.{source.stem}",
        [str(source)],
        include_dirs=[str(CORE)],
        depends=[str(header) for header in CORE.glob("*.h")],
        extra_compile_args=["-O3", "-g0", *X86_FLAGS.get(source.stem, [])],
    )
    for source in sorted(CORE.glob("*.pyx"))
    if IS_X86 or source.stem not in X86_FLAGS
]

setup(
    packages=[*find_packages(include=["maxclique_mpi*"]), "maxclique_core"],
    package_dir={"maxclique_core": str(CORE)},
    package_data={"": ["py.typed", "*.pyi", "**/*.toml"]},
    include_package_data=False,
    ext_modules=cythonize(
        extensions,
        build_dir="build",
        include_path=[str(CORE)],
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "cdivision": True,
            "initializedcheck": False,
        },
    ),
    options={"build_ext": {"parallel": min(4, os.cpu_count() or 1)}},
)
