"""networkx parses GML and GraphML, once the text is in a form that it reads correctly."""

import io
import re
from collections.abc import Callable, Iterator
from typing import Any
from xml.etree import ElementTree

import numpy as np

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.labels import plain_labels
from maxclique_mpi.formats.standard import attributes
from maxclique_mpi.formats.standard.attributes import children, descendants
from maxclique_mpi.formats.text.libraries import optional_library, parsing
from maxclique_mpi.formats.text.source import Source, shown
from maxclique_mpi.formats.writing import edge_blocks
from maxclique_mpi.graph import Graph
from maxclique_mpi.weights import FLOAT_DIGITS, weight_text

TEXT = re.compile(rb'"[^"]*+"?|#[^\n]*')
NOT_BRACKETS = bytes(byte for byte in range(256) if byte not in b"[]")
BARE_EXPONENT = re.compile(TEXT.pattern + rb"|(?<![\w.])(\d++)(?=[eE][-+]?\d)")
OPENING = re.compile(rb'(?m)^[ \t]*+(Creator "[^"\n]*" +)?graph\s*+\[')
NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Shorter runs stay, so that errors name the right line in any ordinary file.
BLANK_LINES = re.compile(rb"\n(?=\s{1000})\s*+")


def _import_networkx() -> Any:
    return optional_library("networkx", "GraphML or GML")


def _default(parsed: Any, kind: str) -> Any:
    """Return the weight of a node or edge that has none of its own."""
    defaults = parsed.graph.get(f"{kind}_default")
    return defaults.get("weight") if isinstance(defaults, dict) else None


def _read_with(source: Source, parse: Callable[[Any], Any]) -> Graph:
    """Read what `parse(networkx)` returns. Distinct `label` or `name` attributes are labels."""
    with parsing(source.name):
        parsed = parse(_import_networkx())
    default = {"weight": _default(parsed, "node")}
    nodes = [(node, default | data) for node, data in parsed.nodes(data=True)]
    edges = parsed.edges(data="weight", default=_default(parsed, "edge"))
    return attributes.attributed_graph(source, nodes, list(edges))


def _to_networkx(graph: Graph) -> Any:
    result, labels = _import_networkx().Graph(), [str(label) for label in plain_labels(graph)]
    result.add_nodes_from(labels)
    if graph.weights is not None:
        for label, weight in zip(labels, graph.weights.tolist(), strict=True):
            text, number = weight_text(weight, graph.weight_scale), graph.unscaled(weight)
            keeps_all_digits = isinstance(number, int) or len(text) <= FLOAT_DIGITS
            result.nodes[label]["weight"] = number if keeps_all_digits else text
    for block in edge_blocks(graph):
        result.add_edges_from((labels[tail], labels[head]) for tail, head in block.tolist())
    return result


def _depth(data: bytes) -> int:
    brackets = np.frombuffer(TEXT.sub(b"", data).translate(None, NOT_BRACKETS), np.uint8)
    steps = np.where(brackets == ord("["), np.int8(1), np.int8(-1))
    return int(np.cumsum(steps, dtype=np.int32).max(initial=0))


def read_gml(source: Source) -> Graph:
    attributes.check_depth(source, _depth(source.data))
    data = source.data
    if re.search(rb"[eE](?<=\d.)[-+]?\d", data):
        # networkx would take igraph's 2e+06 for a 2 and a key named e.
        data = BARE_EXPONENT.sub(lambda match: match[1] + b".0" if match[1] else match[0], data)
    if not re.search(rb"multigraph\s+1", data):
        # Published files repeat edges without saying so, which networkx would refuse.
        data = OPENING.sub(rb"\g<0> multigraph 1 ", data, count=1)
    # networkx spends as long on a blank line as on any other.
    text = BLANK_LINES.sub(b"\n", data).decode(errors="replace")
    return _read_with(source, lambda networkx: networkx.parse_gml(text, label=None))


def write_gml(graph: Graph) -> Iterator[bytes]:
    for line in _import_networkx().generate_gml(_to_networkx(graph)):
        yield f"{line}\n".encode()


def _flattened(source: Source) -> bytes:
    """networkx reads neither nested graphs nor directed edges among undirected ones."""
    root = attributes.parse_xml(source)
    graphs = children(root, "graph")
    if len(graphs) > 1:
        raise source.error(attributes.SECOND_GRAPH)
    if descendants(root, "hyperedge") or descendants(root, "locator"):
        raise source.error("hyperedges, and graphs that lie in other files, are not read")
    for top in graphs:
        nodes, edges = descendants(top, "node"), descendants(top, "edge")
        for element in (*nodes, *edges):
            element[:] = [child for child in element if child not in children(element, "graph")]
            for name in ("directed", "yfiles.foldertype"):
                element.attrib.pop(name, None)
        top[:] = [*children(top, "data"), *nodes, *edges]
    return bytes(ElementTree.tostring(root, encoding="utf-8"))


def read_graphml(source: Source) -> Graph:
    is_nested = len(re.findall(rb"<(?:\w+:)?graph[\s>/]", source.data)) > 1
    if is_nested or re.search(rb"\sdirected\s*=", source.data):
        data = _flattened(source)
    else:
        data = attributes.xml_text(source)
    return _read_with(source, lambda networkx: networkx.read_graphml(io.BytesIO(data)))


def write_graphml(graph: Graph) -> Iterator[bytes]:
    if label := next(filter(NOT_XML.search, map(str, plain_labels(graph))), None):
        raise InputError(f"XML cannot hold the label {shown(label)}; write GML or DIMACS")
    output = io.BytesIO()
    _import_networkx().write_graphml(_to_networkx(graph), output)
    yield output.getvalue()
