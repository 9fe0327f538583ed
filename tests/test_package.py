"""The shape of the package."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import paretolab as pl

ROOT = Path(pl.__file__).parents[1]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(
        ".__init__"
    ): path
    for path in (ROOT / "paretolab").rglob("*.py")
}


def imports(path):
    """The modules of the package that a file imports, with the name taken from each."""
    package = ".".join(path.parent.relative_to(ROOT).parts)
    tree = ast.parse(path.read_text("utf-8"))
    # A result and the code that shows it name each other's types, but only for mypy.
    tree.body = [
        s for s in tree.body if not ast.unparse(s).startswith("if TYPE_CHECKING")
    ]
    for line in ast.walk(tree):
        if isinstance(line, ast.ImportFrom) and line.level:
            source = resolve_name("." * line.level + (line.module or ""), package)
            for alias in line.names:
                whole = f"{source}.{alias.name}"
                yield (whole, "") if whole in FILES else (source, alias.name)


def test_imports_run_one_way_and_take_nothing_private():
    graph = {name: dict(imports(path)) for name, path in FILES.items()}
    order = list(TopologicalSorter(graph).static_order())  # it raises at a cycle
    assert order.index("paretolab.clock") < order.index("paretolab.lomax")
    taken = [name for path in FILES.values() for _, name in imports(path)]
    assert not [name for name in taken if name.startswith("_")]


def test_every_name_in_the_stub_loads():
    assert "fit_lomax" in dir(pl) and not hasattr(pl, "fit_weibull")
    assert all(getattr(pl, name).__name__ == name for name in pl.__all__)
