"""Print requirements of pyproject.toml: those of the build, of the package, or of an extra."""

import sys
import tomllib
from pathlib import Path

declared = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())
groups = {
    "build": declared["build-system"]["requires"],
    "package": declared["project"]["dependencies"],
    **declared["project"]["optional-dependencies"],
}
print(*(line for name in sys.argv[1:] for line in groups[name]), sep="\n")
