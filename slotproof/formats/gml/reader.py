"""GML. NetworkX refuses repeated edges and labels, which the Zoo has, so the text is parsed here."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from slotproof.formats.common import attributed, limits
from slotproof.formats.common.cells import shown
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof_verify.values import ModelError, require

_TOKEN = re.compile(r'\r\n?|\n|#[^\r\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&#?\w{1,8};")


class Block(NamedTuple):
    """What stands between two square brackets."""

    line: int
    values: list[tuple[str, str]]
    blocks: list[tuple[str, "Block"]]

    def named(self, key: str) -> "list[Block]":
        return [block for name, block in self.blocks if name == key]


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    line = 1
    for match in _TOKEN.finditer(text):
        if (token := match[0])[0] in "\r\n":
            line += 1
        elif token[0] != "#":
            yield line, token
            line += token.count("\n")


def _parsed(text: str) -> Block:
    stack, tokens = [Block(1, [], [])], _tokens(text)
    for line, key in tokens:
        if key == "]" and len(stack) > 1:
            stack.pop()
            continue
        if not _KEY.fullmatch(key):
            raise ModelError(f"{shown(key)} stands where a key is needed", "Mend it.", f"line {line}")
        value = next(tokens, (line, "]"))[1]
        if value == "[":
            stack[-1].blocks.append((key, block := Block(line, [], [])))
            stack.append(block)
            limits.require_within(len(stack), limits.MOST_LEVELS, "levels of nesting")
        elif value == "]" or value.count('"') == 1:
            raise ModelError(f"{shown(key)} has no whole value", "Was the file cut short?", f"line {line}")
        else:
            stack[-1].values.append((key, _ENTITY.sub(lambda m: html.unescape(m[0]), value.strip('"'))))
    require(len(stack) == 1, "a bracket is never closed", "Was the file cut short?", f"line {stack[-1].line}")
    return stack[0]


def _element(block: Block, directed: bool = False, *, is_node: bool = False) -> attributed.Element:
    """A key that is repeated is a list."""
    lists: dict[str, list[str]] = {key: ["[...]"] for key, _ in block.blocks if key not in ("node", "edge")}
    for key, value in block.values:
        if value != "_networkx_list_start":
            lists.setdefault(key, []).append(value)
    for graphics in block.named("graphics") if is_node else ():
        lists |= {key: [value] for key, value in graphics.values if key in ("x", "y") and key not in lists}
    joined = {key: " ".join(values) for key, values in lists.items()}
    return attributed.Element(f"line {block.line}", joined, directed)


def read_network(source: Source) -> Reading:
    limits.require_within(len(source.data), limits.MOST_XML_BYTES, "bytes of GML")
    graphs = _parsed(source.text).named("graph")
    require(len(graphs) == 1, f"it holds {len(graphs) or 'no'} graphs", "Give a file with one `graph [ ]`.")
    graph = _element(graphs[0])
    directed = graph.attributes.get("directed", "0")
    require(directed in ("0", "1"), f"directed is {shown(directed)}", "Write 0 or 1.", graph.place)
    nodes = [_element(block, is_node=True) for block in graphs[0].named("node")]
    edges = [_element(block, directed == "1") for block in graphs[0].named("edge")]
    return attributed.network(source, graph, nodes, edges, by_label=True)


def read_instance(source: Source, network: Reading | None) -> Reading:
    return read_network(source)
