"""The formats of nodes and edges with attributes share labels, weights, XML and a nesting limit."""

import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element, fromstring

import numpy as np

from maxclique_mpi.formats.labels import typed_labels
from maxclique_mpi.formats.text.libraries import parsing
from maxclique_mpi.formats.text.numbers import exact_number
from maxclique_mpi.formats.text.source import Source, shown
from maxclique_mpi.graph import Graph

# Drawing programs nest about ten deep; Python's stack ends near five hundred.
MAX_DEPTH = 200
SECOND_GRAPH = "a second graph: a file must hold only one"


def check_depth(source: Source, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise source.error(f"it is nested {depth:,} deep, beyond the limit of {MAX_DEPTH}")


def _number(value: Any) -> Any:
    """GML quotes what exceeds 32 bits, and other formats may hold any attribute as text."""
    number = exact_number(value.strip()) if isinstance(value, str) else None
    return value if number is None else number


def attributed_graph(
    source: Source,
    nodes: Sequence[tuple[Hashable, Mapping[str, Any]]],
    edges: Sequence[tuple[Hashable, Hashable, Any]],
    label_keys: Sequence[str] = ("name", "label"),
) -> Graph:
    """Build from each node's id and attributes, and each edge's ends and weight.

    The last of `label_keys` that tells all the nodes apart gives the labels; else the ids do.
    """
    numbers: dict[Hashable, int] = {}
    for number, (node, _) in enumerate(nodes):
        if numbers.setdefault(node, number) != number:
            raise source.error(f"two nodes have the id {shown(str(node))}")
    names = [str(node) for node in numbers]
    for key in label_keys:
        texts = [str(value) for _, data in nodes if (value := data.get(key)) is not None]
        if len(set(texts)) == len(nodes):
            names = texts
    if len(set(names)) < len(names):
        raise source.error("two nodes have ids that are the same as text")
    try:
        ends = [numbers[end] for edge in edges for end in edge[:2]]
    except KeyError as error:
        end = shown(str(error.args[0]))
        raise source.error(f"an edge ends at {end}, which is no node") from None
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    if source.rule:
        with source.blamed():
            pairs = pairs[source.rule.keeps_attributes([edge[2] for edge in edges])]
    graph = source.build(typed_labels(names), *pairs.T)
    weights = [_number(data.get("weight")) for _, data in nodes]
    return graph if all(value is None for value in weights) else source.weigh(graph, weights)


def _depth(data: bytes) -> int:
    """Find how deeply the elements nest, going by their tags alone."""
    letters = np.frombuffer(data + b"\0", np.uint8)
    marks = np.flatnonzero((letters == ord("<")) | (letters == ord("/")))
    is_slash, following = letters[marks] == ord("/"), letters[marks + 1]
    opens = ~is_slash & (following >= ord("A"))
    closes = np.where(is_slash, following == ord(">"), following == ord("/"))
    return int(np.cumsum(opens.astype(np.int8) - closes).max(initial=0))


def xml_text(source: Source) -> bytes:
    check_depth(source, _depth(source.data))
    # The text is UTF-8 by now, whatever its declaration says.
    return re.sub(rb"\A\s*<\?xml[^>]*>", b"", source.data)


def parse_xml(source: Source) -> Element:
    with parsing(source.name):
        return fromstring(xml_text(source))


def _tag(element: Element, name: str) -> str:
    """Return the tag of this name in the element's own namespace."""
    return element.tag[: element.tag.find("}") + 1] + name


def children(element: Element, name: str) -> list[Element]:
    return element.findall(_tag(element, name))


def descendants(element: Element, name: str) -> list[Element]:
    return list(element.iter(_tag(element, name)))
