"""Gephi's GEXF is read in any version. Nested nodes are vertices too, and times are ignored."""

from xml.etree.ElementTree import Element

from maxclique_mpi.formats.standard.attributes import (
    SECOND_GRAPH,
    attributed_graph,
    children,
    descendants,
    parse_xml,
)
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.graph import Graph


def read(source: Source) -> Graph:
    root = parse_xml(source)
    graphs = children(root, "graph")
    if len(graphs) != 1 or not root.tag.endswith("gexf"):
        raise source.error(SECOND_GRAPH if graphs[1:] else "there is no GEXF graph in the file")
    # Each class has an id for the attribute "weight", and a default.
    declared = {
        group.get("class"): (
            entry.get("id"),
            next((d.text for d in children(entry, "default")), None),
        )
        for group in descendants(graphs[0], "attributes")
        for entry in children(group, "attribute")
        if entry.get("title", "").lower() == "weight"
    }

    def weight(element: Element, kind: str) -> str | None:
        key, default = declared.get(kind, (None, None))
        values = {
            value.get("value")
            for group in children(element, "attvalues")
            for value in group
            if key is not None and value.get("for", value.get("id")) == key
        }
        if len(values) > 1:
            return "changing with time"
        return values.pop() if values else element.get("weight", default)

    nodes = [
        (node.get("id"), {"label": node.get("label"), "weight": weight(node, "node")})
        for node in descendants(graphs[0], "node")
    ]
    edges = [
        (edge.get("source"), edge.get("target"), weight(edge, "edge"))
        for edge in descendants(graphs[0], "edge")
    ]
    if any(node is None for node, _ in nodes):
        raise source.error("a node has no id")
    if any(value is not None for _, _, value in edges):  # Gephi leaves out the default of 1
        edges = [(tail, head, "1" if value is None else value) for tail, head, value in edges]
    return attributed_graph(source, nodes, edges)
