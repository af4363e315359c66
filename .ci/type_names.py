"""Fail if two structs, enums, unions, traits or type aliases under a folder have one name.

type_names.py FOLDER

It reads lines, not syntax, and so relies on rustfmt's layout. It passes over associated types,
twins of which `cfg` compiles only one, and the types that mirror glTF's JSON.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

JSON_MIRROR = "formats/readers/gltf/json"
VISIBILITY = r"(?:pub(?:\([^)]*\))? )?(?:unsafe )?"
DEFINITION = re.compile(rf" *{VISIBILITY}(?:struct|enum|union|trait|type) (\w+)")
IMPL_OR_TRAIT = re.compile(rf" *{VISIBILITY}(?:impl|trait)\b")
# A file that stands in for a module in some builds.
STAND_IN = re.compile(r'#\[cfg_attr\(.*\bpath = "([^"]+)"')


@dataclass
class Definition:
    name: str
    file: Path
    line: int
    has_cfg: bool


def enclosing_line(lines: list[str], index: int) -> int | None:
    """The line that opens the item which this line is directly within."""
    indent = len(lines[index]) - len(lines[index].lstrip())
    if not indent:
        return None
    opening = re.compile(rf" {{0,{indent - 1}}}(?!where\b)[a-z]")
    return next((i for i in reversed(range(index)) if opening.match(lines[i])), None)


def has_cfg(lines: list[str], index: int | None) -> bool:
    """Whether this item, or one around it, has a `cfg` other than that of the tests."""
    if index is None:
        return False
    above = (line.strip() for line in reversed(lines[:index]))
    attributes = takewhile(lambda line: line.startswith(("#", "//")), above)
    is_own = any(it.startswith("#[cfg(") and it != "#[cfg(test)]" for it in attributes)
    return is_own or has_cfg(lines, enclosing_line(lines, index))


def definitions(file: Path) -> Iterator[Definition]:
    lines = file.read_text(encoding="utf-8").splitlines()
    for index, line in enumerate(lines):
        if match := DEFINITION.match(line):
            outer = enclosing_line(lines, index)
            is_associated = outer is not None and IMPL_OR_TRAIT.match(lines[outer])
            if not is_associated:
                yield Definition(match[1], file, index + 1, has_cfg(lines, index))


def are_cfg_twins(group: list[Definition]) -> bool:
    return all(it.has_cfg and it.file == group[0].file for it in group)


def main() -> None:
    folder = Path(sys.argv[1])
    files = sorted(folder.rglob("*.rs"))
    stand_ins = {
        file.parent / path
        for file in files
        for path in STAND_IN.findall(file.read_text(encoding="utf-8"))
    }
    by_name = defaultdict(list)
    for file in files:
        if file not in stand_ins and not file.is_relative_to(folder / JSON_MIRROR):
            for definition in definitions(file):
                by_name[definition.name].append(definition)
    shared = [it for it in by_name.values() if len(it) > 1 and not are_cfg_twins(it)]
    for group in shared:
        print(f"{group[0].name}:", *(f"{it.file}:{it.line}" for it in group))
    if shared:
        sys.exit(f"error: {len(shared)} names each belong to more than one type")
    print(f"{len(by_name)} types, each with a name of its own")


if __name__ == "__main__":
    main()
