"""Every file format that is read, or known and refused. Detection and `--format` both use this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from netgames.errors import InputError, check_choice


@dataclass(frozen=True)
class Format:
    label: str
    #: A function in `networks.read`. A format without one is refused, with the `remedy`.
    reader: str = ""
    #: A pattern in the file's opening text, or for a binary format, in its opening bytes.
    sign: str | bytes = ""
    endings: str = ""
    #: Whether a file with such an ending that lacks the sign is broken, not of another format.
    promised: bool = False
    remedy: str = "export an edge list or GraphML"


_UNPACK = "unpack it, and name the network's file"
_AS_CSV = "save the sheet as CSV or .xlsx"
_ZIP = rb"\APK\x03\x04"

# In the order in which signs are tried. The kinds of zip file are told apart by their members.
FORMATS = {
    "zip": Format("a zip archive", "archives:read_zip", _ZIP, ".zip", True),
    "xlsx": Format("an Excel workbook", "archives:read_workbook", _ZIP, ".xlsx .xlsm", True),
    "npz": Format("NumPy or SciPy arrays", "arrays:read_npz", _ZIP, ".npz", True),
    "npy": Format("a NumPy array", "arrays:read_npy", rb"\A\x93NUMPY", ".npy", True),
    "hdf5": Format(
        "HDF5, or MATLAB 7.3",
        sign=rb"\A(\x89HDF|MATLAB 7\.3)",
        remedy="save it with -v7, or as CSV",
    ),
    "mat": Format("a MATLAB file", "matlab:read_mat", rb"\AMATLAB 5", ".mat"),
    "gt": Format("graph-tool's binary format", sign=rb"\A\xe2\x9b\xbe gt"),
    "xls": Format("an old Excel workbook", sign=rb"\A\xd0\xcf\x11\xe0", remedy=_AS_CSV),
    "tar": Format("a tar archive", sign=rb"(?s)\A.{257}ustar[\0 ]", remedy=_UNPACK),
    "7z": Format("a 7z or RAR archive", sign=rb"\A(7z\xbc\xaf|Rar!\x1a)", remedy=_UNPACK),
    "zstd": Format("Zstandard data", sign=rb"\A\x28\xb5\x2f\xfd", remedy=_UNPACK),
    "pickle": Format("a Python pickle, which could run code", sign=rb"\A\x80[\x02-\x05]"),
    "rdata": Format("R data", sign=rb"\A(RD[XA][23]\n|X\n\0\0\0)"),
    "arrow": Format("Parquet or Feather", sign=rb"\A(PAR1\x15|ARROW1\0)", remedy="save it as CSV"),
    "sqlite": Format("an SQLite database", sign=rb"\ASQLite format 3"),
    "picture": Format("a picture or a PDF", sign=rb"\A(%PDF-|\x89PNG|\xff\xd8\xff|GIF8[79]a)"),
    "html": Format("a web page", sign=r"\A\s*<(!doctype html|html)", remedy="fetch the raw file"),
    "lfs": Format("a Git LFS pointer", sign=r"\Aversion \S+git-lfs", remedy="run git lfs pull"),
    "json": Format("node-link JSON", "node_link:read_json", r"\A\s*[\[{]\s*[\[{\"]", ".json .cyjs"),
    "dot": Format("Graphviz DOT", sign=r"^\s*(strict\s+)?(di)?graph\b[^\n,\[]*\s*\{(?![}'])"),
    "dl": Format("UCINET DL", sign=r"\A\s*dl\b[\s,]+(n[rcm]?\s*=|n\s+\d+\s+format|format\s*=)"),
    "vna": Format("NetDraw VNA", sign=r"^\*(node|tie) data"),
    "gdf": Format("GDF", sign=r"\A\s*nodedef>"),
    "dimacs": Format("DIMACS", sign=r"^p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$"),
    "leda": Format("LEDA", sign=r"^LEDA\.GRAPH"),
    "tulip": Format("Tulip", sign=r"\A\s*\(tlp\b"),
    "digraph6": Format("digraph6", sign=r"\A>>digraph6<<", endings=".d6"),
    "graphml": Format(
        "GraphML",
        "markup:read_markup",
        r"\A\s*(?=<[?!\w])(?s:.*?)<(\w+:)?graphml\b",
        ".graphml",
        True,
    ),
    "gexf": Format(
        "GEXF", "markup:read_markup", r"\A\s*(?=<[?!\w])(?s:.*?)<(\w+:)?gexf\b", ".gexf", True
    ),
    "xml": Format("XML, but neither GraphML nor GEXF", sign=r"\A\s*<(\?xml|!|graph\b)"),
    "mtx": Format(
        "Matrix Market",
        "matrix_market:read_matrix_market",
        r"^[ \t]*%+ ?MatrixMarket\s+matrix",
        ".mtx",
        True,
    ),
    "pajek": Format("Pajek", "pajek:read_pajek", r"^[ \t]*\*(vertices|edges|arcs)\b", ".paj", True),
    "gml": Format("GML", "gml:read_gml", r"(^[ \t]*|[\"\d][ \t]+)graph\s*\[", ".gml", True),
    "graph6": Format("graph6 or sparse6", "lists:read_graph6", r"\A>>(graph|sparse)6<<", ".g6 .s6"),
    "adjlist": Format(
        "an adjacency list", "lists:read_adjacency", r"\A#.*\n# GMT \w+ .*\n#", ".adjlist"
    ),
    "metis": Format("METIS", "lists:read_metis", endings=".metis"),
    "sif": Format("Cytoscape SIF", "lists:read_sif", endings=".sif"),
    "lgl": Format("LGL", "lists:read_lgl", endings=".lgl"),
    "edgelist": Format("an edge list", "edge_list:read_edge_list"),
    "matrix": Format("an adjacency matrix", "matrix:read_one_mode"),
    "two-mode": Format("a two-mode matrix", "matrix:read_two_mode"),
}
READABLE = [name for name, known in FORMATS.items() if known.reader]


@dataclass(frozen=True)
class Reading:
    """What the user says of how to read a file. Whatever is None is worked out from the file."""

    format: str | None = None
    columns: tuple[str, ...] | None = None
    weights: bool = False
    header: bool | None = None
    part: str | None = None  # a member of an archive, a sheet, or an array

    @classmethod
    def of(
        cls,
        format: str | None = None,
        columns: str | Sequence[str | int] | None = None,
        weights: bool = False,
        header: bool | None = None,
        part: str | None = None,
    ) -> "Reading":
        """From options as a user gives them.

        >>> Reading.of(columns="from, 3").columns
        ('from', '3')
        """
        if format is not None:
            check_choice("format", format, READABLE)
        for name, flag in ("weights", weights), ("header", False if header is None else header):
            if flag not in (True, False):
                raise InputError(f"{name} is {flag!r}; give true or false")
        if columns is None:
            return cls(format, None, bool(weights), header, part)
        given = columns.split(",") if isinstance(columns, str) else columns
        names = tuple(str(c).strip() for c in given) if isinstance(given, Sequence) else ()
        if len(names) not in (2, 3) or len(set(names)) < len(names):
            raise InputError(
                f"columns is {columns!r}; give the two ends, and perhaps the weight, like 2,3"
            )
        return cls(format, names, bool(weights), header, part)

    @classmethod
    def among(cls, options: Mapping[str, Any]) -> "Reading":
        """From those of the `options` that are its fields."""
        return cls.of(**{f.name: options[f.name] for f in fields(cls) if f.name in options})
