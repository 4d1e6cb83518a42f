#!/bin/bash
# Cross-compile for aarch64, and run pytest with these arguments under qemu-user.
# Needs Debian's qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross, but not root.
set -euo pipefail
cd "$(dirname "$0")/../.."
python=${PYTHON:-.venv/bin/python}
work=$PWD/build/aarch64
system=$work/system

for tool in apt-get aarch64-linux-gnu-gcc qemu-aarch64; do
    command -v "$tool" >/dev/null || { echo "$0 needs $tool: see docs/installation.md" >&2 && exit 2; }
done

# Debian's ARM Python is unpacked here, by an apt with lists of its own.
if [[ ! -e $work/unpacked ]]; then
    mkdir -p "$work"/apt/{lists,archives}/partial "$system"
    apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
        -o "Dir::State=$work/apt" -o "Dir::Cache=$work/apt" -o Dir::State::status=/dev/null)
    "${apt[@]}" update
    "${apt[@]}" install --download-only --no-install-recommends python3 libpython3-dev libstdc++6
    for package in "$work"/apt/archives/*.deb; do
        dpkg-deb --extract "$package" "$system"
    done
    [[ -e $system/lib ]] || ln -s usr/lib "$system/lib"
    touch "$work/unpacked"
fi
arm_python=(qemu-aarch64 -L "$system" "$system/usr/bin/python3")
setting() { "${arm_python[@]}" -c "import sysconfig; print(sysconfig.get_config_var('$1'))"; }
version=$(setting py_version_short)

if [[ ! $work/installed -nt pyproject.toml ]]; then
    rm -rf "$work/libraries"
    "$python" -m pip install --quiet --no-compile --target "$work/libraries" --only-binary :all: \
        --python-version "$version" --platform manylinux_2_28_aarch64 \
        --platform manylinux2014_aarch64 numpy networkx igraph hypothesis pytest pytest-timeout
    touch "$work/installed"
fi

_PYTHON_HOST_PLATFORM=linux-aarch64 SETUPTOOLS_EXT_SUFFIX=$(setting EXT_SUFFIX) \
    CC=aarch64-linux-gnu-gcc LDSHARED="aarch64-linux-gnu-gcc -shared" \
    CPPFLAGS="-Ibuild/aarch64/system/usr/include/python$version -idirafter build/aarch64/system/usr/include" \
    "$python" setup.py --quiet build --build-lib "$work/site"

unset PYTHONDONTWRITEBYTECODE # emulated, compiling the libraries each time is slow
PYTHONPATH=$work/site:$work/libraries "${arm_python[@]}" -P -m pytest "$@"
