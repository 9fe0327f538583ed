"""Write checker.zip. This runs inside Pyodide, where ``bundle`` has mounted the folders."""

import json
import marshal
import shutil
import sys
from importlib import import_module
from importlib.util import MAGIC_NUMBER
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

CODE = Path("/code")


def unpack() -> None:
    for name in ("sympy", "mpmath", "paretolab"):
        with ZipFile(next(Path("/wheels").glob(f"{name}-*.whl"))) as wheel:
            wanted = [
                file
                for file in wheel.namelist()
                if file.startswith(f"{name}/")
                and file.endswith((".py", ".pyi"))
                and not {"tests", "benchmarks"} & set(file.split("/"))
            ]
            wheel.extractall(CODE, wanted)
    for name in ("answers.py", "exercise.py"):
        shutil.copy(f"/source/{name}", CODE)


def used_files() -> set[str]:
    """Run the form's examples, and see which modules that takes."""
    sys.path.insert(0, str(CODE))
    answer = import_module("answers").answer
    choices = json.loads(Path("/form/choices.json").read_text("utf-8"))
    for example in choices["examples"].values():
        answer(json.dumps(example["fields"]))
    import_module("exercise")
    modules: list[Any] = list(sys.modules.values())
    return {getattr(module, "__file__", "") for module in modules}


def compiled(file: Path, name: str) -> bytes:
    code = compile(file.read_bytes(), name, "exec", optimize=2)
    return MAGIC_NUMBER + bytes(12) + marshal.dumps(code)


if __name__ == "__main__":
    unpack()
    used = used_files()
    with ZipFile("/form/checker.zip", "w", ZIP_DEFLATED) as archive:
        for file in sorted(CODE.rglob("*.py")) + sorted(CODE.rglob("*.pyi")):
            name = file.relative_to(CODE).as_posix()
            if str(file) in used:
                archive.writestr(f"{name}c", compiled(file, name))
            else:
                archive.write(file, name)
