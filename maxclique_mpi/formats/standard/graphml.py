"""GraphML, through networkx."""

import io
import re
from collections.abc import Iterator
from xml.etree import ElementTree

from maxclique_mpi.formats.standard.attributes import SECOND_GRAPH
from maxclique_mpi.formats.standard.through_networkx import (
    import_networkx,
    read_with,
    to_networkx,
)
from maxclique_mpi.formats.standard.xml_trees import children, descendants, parse_xml, xml_text
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.graph import Graph


def _flattened(source: Source) -> bytes:
    """networkx reads neither nested graphs nor directed edges among undirected ones."""
    root = parse_xml(source)
    graphs = children(root, "graph")
    if len(graphs) > 1:
        raise source.error(SECOND_GRAPH)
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


def read(source: Source) -> Graph:
    is_nested = len(re.findall(rb"<(?:\w+:)?graph[\s>/]", source.data)) > 1
    if is_nested or re.search(rb"\sdirected\s*=", source.data):
        data = _flattened(source)
    else:
        data = xml_text(source)
    return read_with(source, lambda networkx: networkx.read_graphml(io.BytesIO(data)))


def write(graph: Graph) -> Iterator[bytes]:
    output = io.BytesIO()
    import_networkx().write_graphml(to_networkx(graph), output)
    yield output.getvalue()
