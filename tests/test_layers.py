"""The rules of docs/architecture.md, checked on the source. Lazy imports count too."""

import ast
import graphlib
import re
from pathlib import Path

import maxclique_mpi
from maxclique_mpi.engines import ENGINES
from maxclique_mpi.options.algorithms import ALGORITHMS

PACKAGE = Path(maxclique_mpi.__file__).parent
#: Imports point down this list, or stay within a line.
LAYERS = [
    "__main__ __init__",
    "cli experiments",
    "streaming batch",
    "solver",
    "run",
    "presolve",
    "engines",
    "parallel",
    "portfolio",
    "search",
    "proofs",
    "heuristics",
    "symmetry",
    "model",
    "formats generators",
    "options",
    "system",
    "graph result weights memory switches errors version",
]
#: An algorithm and a section of a Pajek file happen to have an engine's name.
OTHER_SENSES = [("options.algorithms", "subsets"), ("formats.standard.pajek", "partition")]
DEPTH = {name: depth for depth, line in enumerate(LAYERS) for name in line.split()}
TREES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text()
    )
    for path in PACKAGE.rglob("*.py")
}


def imports_of(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            continue
        for package, _, name in (name.partition(".") for name in names):
            if package == "maxclique_mpi":
                yield name if name in TREES else name.rpartition(".")[0] or "__init__"


IMPORTS = {module: set(imports_of(tree)) - {module} for module, tree in TREES.items()}


def box(module):
    return module.partition(".")[0]


def test_imports_point_down():
    assert "model.goal" in IMPORTS["solver"]
    arrows = [(module, imported) for module in IMPORTS for imported in IMPORTS[module]]
    assert [pair for pair in arrows if DEPTH[box(pair[1])] < DEPTH[box(pair[0])]] == []


def test_there_is_no_cycle_of_modules_or_of_packages():
    packages = {}
    for module, imported in IMPORTS.items():
        packages.setdefault(box(module), set()).update(set(map(box, imported)) - {box(module)})
    for graph in (IMPORTS, packages):
        assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(graph)


def test_the_architecture_page_draws_these_layers():
    page = (Path(__file__).parent.parent / "docs" / "architecture.md").read_text()
    picture = page.split("```text\n")[1].split("```")[0].splitlines()
    drawn = [line.split("   ")[0].replace("/", "").replace(".py", "") for line in picture]
    assert [line for line in drawn if line][: len(LAYERS) - 1] == LAYERS[1:]


def mentions(node, name):
    return any(
        name in (getattr(part, "attr", None), getattr(part, "id", None), getattr(part, "value", 0))
        for part in ast.walk(node)
    )


def names_an_algorithm(node):
    constants = (part.value for part in ast.walk(node) if isinstance(part, ast.Constant))
    return any(constant in ALGORITHMS for constant in constants)


def test_only_the_table_knows_an_algorithm_by_name():
    offenders = [
        (module, node.lineno)
        for module, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Compare)
        and mentions(node, "algorithm")
        and names_an_algorithm(node)
    ]
    assert offenders == []


def test_only_its_own_folder_and_the_tables_know_an_engine_by_name():
    names = {engine.name: re.sub("[- ]", "_", engine.name) for engine in ENGINES.rows}
    offenders = []
    for module, tree in TREES.items():
        constants = {node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)}
        attributes = {getattr(node, "attr", getattr(node, "id", "")) for node in ast.walk(tree)}
        for name, folder in names.items():
            # The first search is the bitset search, and must not wait for the table to load.
            may_name = module in ("engines", "run.checkpoint.old_formats", "run.first_search")
            if may_name or f"engines.{folder}" in module:
                continue
            imported = any(other.startswith(f"engines.{folder}") for other in IMPORTS[module])
            other_sense = (module, name) in OTHER_SENSES
            if imported or folder.upper() in attributes or (name in constants and not other_sense):
                offenders.append((module, name))
    assert offenders == []
