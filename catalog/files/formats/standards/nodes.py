"""A piece of XML or JSON that remembers what was read, so that the rest can be reported."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any


class Node:
    """A path is keys between slashes. What is missing, or of another shape, reads as empty."""

    __slots__ = ("attributes", "children", "is_read", "name", "text")

    def __init__(self, name: str = "", attributes: dict[str, str] | None = None) -> None:
        self.name, self.text, self.is_read = name, "", False
        self.attributes = attributes or {}
        self.children: dict[str, list[Node]] = {}

    @classmethod
    def of_json(cls, name: str, value: Any) -> "Node":
        """The items of a list become children of one name, as they would be in XML."""
        node = cls(name)
        if isinstance(value, dict):
            for key, member in value.items():
                items = member if isinstance(member, list) else [member]
                node.children[key] = [cls.of_json(key, item) for item in items]
        elif isinstance(value, list):
            node.children[name] = [cls.of_json(name, item) for item in value]
        elif isinstance(value, bool):
            node.text = "true" if value else "false"
        elif value is not None:
            node.text = format(value, "f") if isinstance(value, Decimal) else str(value).strip()
        return node

    def all(self, path: str) -> list["Node"]:
        key, _, rest = path.partition("/")
        found = self.children.get(key, [])
        for node in found:
            node.is_read = True
        return [inner for node in found for inner in node.all(rest)] if rest else found

    def one(self, *paths: str) -> "Node":
        """The first that holds anything. The others stay unread."""
        for path in paths:
            key, _, rest = path.partition("/")
            for child in self.children.get(key, ()):
                node = child.one(rest) if rest else child
                if node.text or node.children:
                    child.is_read = True
                    return node
        return Node()

    def get(self, *paths: str) -> str:
        return self.one(*paths).text

    def texts(self, path: str) -> list[str]:
        return [node.text for node in self.all(path) if node.text]

    def attribute(self, name: str) -> str:
        return self.attributes.get(name, "").strip().lower()

    def unread(self) -> Iterator[str]:
        """The names of the outermost parts that hold something and were not read."""
        for nodes in self.children.values():
            for node in nodes:
                if node.is_read and node.children:
                    yield from node.unread()
                elif not node.is_read and node.has_content():
                    yield f"{self.name}/{node.name}" if self.name else node.name

    def has_content(self) -> bool:
        return bool(self.text) or any(
            node.has_content() for nodes in self.children.values() for node in nodes
        )
