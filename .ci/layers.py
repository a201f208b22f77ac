"""Checks the structure that docs/architecture.md describes, from the imports in `src`.

A module uses only those above it in the table, no files import each other in a ring, and only `cli` knows
clap, indicatif or the spelling of an option. Each setting that a message names must be one that the faces can spell.
"""

import graphlib
import re
import sys
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "src"
LAYERS = re.findall(r"^\| `(\w+)` \|", (SOURCE.parent / "docs/architecture.md").read_text(), flags=re.MULTILINE)
SETTINGS = set(re.findall(r'const NAMES: &str = "([^"]+)"', (SOURCE / "base/setting.rs").read_text())[0].split())


def code_of(file: Path) -> str:
    """The file without its tests and its comments."""
    code = file.read_text().split("#[cfg(test)]\nmod tests {")[0]
    return re.sub(r"^\s*//.*", "", code, flags=re.MULTILINE)


def paths_in(tree: str) -> list[str]:
    """The paths of a `use`: `a::{b, c}` holds `a::b` and `a::c`."""
    prefix, brace, items = tree.partition("{")
    if not brace:
        return [tree.strip()]
    return [prefix + item.strip() for item in items.rstrip("}").split(",") if item.strip()]


def imports(file: Path, keyword: str) -> list[list[str]]:
    trees = re.findall(rf"^{keyword} ([^;]+);", code_of(file), flags=re.MULTILINE)
    return [path.split("::") for tree in trees for path in paths_in(tree)]


def index_of(folder: Path) -> Path:
    return folder / ("lib.rs" if folder == SOURCE else "mod.rs")


def definer(folder: Path, path: list[str]) -> Path:
    """The file that defines an item of the module in `folder`, through any re-exports."""
    name = path[0] if path else "self"
    if name == "crate":
        return definer(SOURCE, path[1:])
    if name == "super":
        return definer(folder.parent, path[1:])
    if (folder / name).is_dir():
        return definer(folder / name, path[1:])
    if (folder / f"{name}.rs").is_file():
        return folder / f"{name}.rs"
    for export in imports(index_of(folder), r"pub(?:\([^)]+\))? use"):
        original, _, alias = export[-1].partition(" as ")
        if (alias or original) == name:
            return definer(folder, [*export[:-1], original])
    return index_of(folder)


def used_files(file: Path) -> set[Path]:
    is_index = file.name == "mod.rs"
    used = set()
    for path in imports(file, "use"):
        if path[0] == "super" and not is_index:
            used.add(definer(file.parent, path[1:]))
        elif path[0] in ("crate", "super") or (is_index and (file.parent / f"{path[0]}.rs").is_file()):
            used.add(definer(file.parent, path))
    if is_index:
        # Its own code may name a child, or an item that it exports from one.
        own_code = re.sub(r"^(pub(\([^)]+\))? )?(use|mod) [^;]+;", "", code_of(file), flags=re.MULTILINE)
        for name in set(re.findall(r"(?<![.:\w])([A-Z]\w*|\w+(?=::|\())", own_code)):
            used.add(definer(file.parent, [name]) if name not in ("crate", "super") else file)
    return used - {file}


def layer_of(file: Path) -> str:
    return file.relative_to(SOURCE).parts[0]


def faults() -> list[str]:
    files = [file for file in sorted(SOURCE.glob("*/**/*.rs")) if file.stem not in ("tests", "testing")]
    graph = {file: used_files(file) for file in files}
    found = []
    for file, used in graph.items():
        allowed = LAYERS[: LAYERS.index(layer_of(file)) + 1]
        if layer_of(file) == "cli":
            allowed = ["base", "cli"] + [layer_of(other) for other in used if is_public_in(file, other)]
        found += [f"{file} uses {other}" for other in used if layer_of(other) not in allowed]
        settings = set(re.findall(r"<<([a-z_]+)(?:>>| )", code_of(file))) - SETTINGS
        found += [f"{file} names the setting {name}, which base/setting.rs lacks" for name in sorted(settings)]
        if layer_of(file) != "cli":
            words = re.findall(r"\bclap\b|\bindicatif\b|(?<!-)--[a-z][a-z-]+|`souspoint \w+", code_of(file))
            found += [f"{file} names {word}" for word in words]
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        found.append("a ring of imports: " + " -> ".join(str(file) for file in reversed(error.args[1])))
    return found


def is_public_in(user: Path, used: Path) -> bool:
    """Whether `user` takes nothing from `used` but through the crate's root, as any other program would."""
    inner = [path for path in imports(user, "use") if path[0] == "crate" and path[1] in LAYERS]
    return all(definer(SOURCE, path) != used for path in inner)


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
