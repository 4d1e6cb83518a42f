"""XML, which GraphML and GEXF have in common."""

import re
from xml.etree.ElementTree import Element, fromstring

import numpy as np

from maxclique_mpi.formats.standard.attributes import check_depth
from maxclique_mpi.formats.text.libraries import parsing
from maxclique_mpi.formats.text.source import Source


def _depth(data: bytes) -> int:
    """How deeply the elements nest, going by their tags alone."""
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
    """The tag of this name in the element's own namespace."""
    return element.tag[: element.tag.find("}") + 1] + name


def children(element: Element, name: str) -> list[Element]:
    return element.findall(_tag(element, name))


def descendants(element: Element, name: str) -> list[Element]:
    return list(element.iter(_tag(element, name)))
