"""Node-link JSON is read as networkx, D3 and Cytoscape write it."""

import json
from collections.abc import Hashable
from typing import Any

from maxclique_mpi.formats.standard.attributes import attributed_graph
from maxclique_mpi.formats.text.libraries import parsing
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.graph import Graph

EXPECTED = "expected node-link JSON, with a list of 'nodes' and one of 'links' or 'edges'"


def _key(value: Any) -> Hashable:
    """JSON has turned tuples into lists."""
    if isinstance(value, dict):  # D3 replaces an end by its node
        value = value.get("id")
    key: Hashable = tuple(map(_key, value)) if isinstance(value, list) else value
    return key


def _entries(source: Source, document: dict[str, Any], *keys: str) -> list[dict[str, Any]]:
    found = [document[key] for key in keys if key in document]
    if len(found) != 1 or not isinstance(found[0], list):
        raise source.error(EXPECTED)
    if not all(isinstance(entry, dict) for entry in found[0]):
        raise source.error(f"each of the {keys[0]} must be a JSON object")
    return [e["data"] | e if isinstance(e.get("data"), dict) else e for e in found[0]]


def _graph(source: Source, document: Any) -> Graph:
    if isinstance(document, dict):
        document = document.get("elements", document)  # Cytoscape wraps the graph
    if not isinstance(document, dict):
        raise source.error(EXPECTED)
    nodes, links = _entries(source, document, "nodes"), _entries(source, document, "links", "edges")
    if not all("source" in link and "target" in link for link in links):
        raise source.error("each link needs a 'source' and a 'target'")
    edges = [(_key(link["source"]), _key(link["target"]), link.get("weight")) for link in links]
    key = next((key for key in ("id", "key", "name") if all(key in node for node in nodes)), None)
    if key != "id" and any("id" in node for node in nodes):
        raise source.error("a node has no 'id'")
    ids = [_key(node[key]) for node in nodes] if key else []
    are_places = all(type(end) is int for edge in edges for end in edge[:2])
    if all("value" in node and str(node["value"]) == node.get("id") for node in nodes):
        values = [_key(node["value"]) for node in nodes]  # networkx's Cytoscape edges hold these.
        ids = values if {end for edge in edges for end in edge[:2]} <= {*values} else ids
    if are_places and edges and key == "name" and any(type(name) is int for name in ids):
        raise source.error("the links could give the nodes' places or names; give each an 'id'")
    if key is None or (are_places and not any(type(name) is int for name in ids)):
        numerals = set(map(str, range(len(nodes) + 1)))
        if edges and not numerals.isdisjoint(ids):
            raise source.error("the links hold numbers, but the nodes' ids are text")
        return attributed_graph(source, list(enumerate(nodes)), edges, [key] if key else [])
    # Cytoscape's ids are its own running numbers.
    labels = ["name"] if any("SUID" in node for node in nodes[:1]) else []
    return attributed_graph(source, list(zip(ids, nodes, strict=True)), edges, labels)


def read(source: Source) -> Graph:
    with parsing(f"{source.name}: not valid JSON"):
        document = json.loads(source.data)
    try:
        return _graph(source, document)
    except (RecursionError, TypeError):
        raise source.error("an id must be a number, text or a short list of those") from None
