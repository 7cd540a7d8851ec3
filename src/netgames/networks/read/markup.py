"""GraphML and GEXF. Only names and weights are looked at, so odd attributes do no harm."""

from xml.parsers import expat
from xml.parsers.expat import errors

from netgames import limits
from netgames.networks.formats import Reading
from netgames.networks.read.found import Collector, Found, refuse, shown

_ENDED_EARLY = (errors.XML_ERROR_NO_ELEMENTS, errors.XML_ERROR_UNCLOSED_TOKEN)
_ROLES = {"weight": "weight", "name": "label", "label": "label"}


class _Handler:
    def __init__(self, skipped: int) -> None:
        self.parser, self.graph = expat.ParserCreate("utf-8"), Collector()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.parser.CharacterDataHandler, self.parser.EntityDeclHandler = self.text, self.entity
        self.skipped, self.graphs = skipped, 0
        self.default_weight: str | None = None
        self._path: list[str] = []
        self._roles: dict[str | None, str] = {}  # of GraphML's keys and GEXF's attributes
        self._key: str | None = None
        self._open: list[
            tuple[int, dict[str, str], str]
        ] = []  # nodes and edges: depth, facts, where
        self._text: list[str] = []

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name, path = tag.rpartition(":")[2], self._path
        if not path and name not in ("graphml", "gexf"):
            raise refuse(self.line, f"this XML is {shown(name)}; export GraphML or GEXF")
        if len(path) >= limits.NESTING:
            raise refuse(self.line, f"elements nest deeper than the limit of {limits.NESTING}")
        inside = path[-1] if path and "data" not in path else ""
        path.append(name)
        self._text = []
        if name == "gexf":
            self.default_weight = "1"
        elif name == "graph" and len(path) == 2:
            self.graphs += 1
            if self.graphs > 1:
                raise refuse(self.line, "a second graph starts here; keep one graph to a file")
            default = attributes.get("edgedefault") or attributes.get("defaultedgetype")
            self.graph.directed = default == "directed"
        elif name in ("key", "attribute"):
            self._key = attributes.get("id")
            title = attributes.get("attr.name", attributes.get("title", ""))
            if title.lower() in _ROLES:
                self._roles[self._key] = _ROLES[title.lower()]
        elif name == "data":
            self._key = attributes.get("key")
        elif (
            name == "attvalue" and self._open and self._roles.get(attributes.get("for")) == "weight"
        ):
            self._open[-1][1].setdefault("weight", attributes.get("value", ""))
        elif name in ("node", "edge") and inside in ("graph", f"{name}s"):
            self._open.append((len(path), attributes, f"line {self.line}"))
            if name == "node":
                self.graph.node(attributes.get("id"), f"line {self.line}")
        elif name == "hyperedge":
            raise refuse(self.line, "a hyperedge is no pairwise game; export plain edges")

    def text(self, piece: str) -> None:
        self._text.append(piece)

    def end(self, tag: str) -> None:
        depth, name = len(self._path), self._path.pop()
        role, innermost = self._roles.get(self._key), self._open[-1][0] if self._open else 0
        if name == "default" and role == "weight":
            self.default_weight = "".join(self._text).strip()
        elif name == "data" and role and innermost == depth - 1:
            self._open[-1][1][role] = "".join(self._text).strip()
        elif innermost == depth:
            _, facts, where = self._open.pop()
            if name == "node":
                self.graph.labels[facts["id"]] = facts.get("label", "")
            else:
                self.graph.edge(
                    facts.get("source"), facts.get("target"), where, facts.get("weight")
                )
                self.graph.directed |= facts.get("type") == "directed" or facts.get("directed") in (
                    "true",
                    "1",
                )

    def entity(self, *_: object) -> None:
        raise refuse(self.line, "XML entities are not read; remove them")


def read_markup(text: str, reading: Reading) -> Found:
    body = text.lstrip()
    handler = _Handler(text.count("\n", 0, len(text) - len(body)))
    try:
        handler.parser.Parse(body.encode(), True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        state = "cut off" if reason in _ENDED_EARLY else "broken"
        raise refuse(
            error.lineno + handler.skipped, f"the XML is {state} ({reason}); export it again"
        ) from None
    return handler.graph.finish(reading.weights, handler.default_weight)
