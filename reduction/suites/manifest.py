"""A suite's manifest: its settings, and each instance's files, checksums and answer."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import orjson

from maxtotal.solver.errors import InputError
from maxtotal.solver.files.json_documents import FORMAT_VERSION, declared, parse_json
from maxtotal.solver.files.streams import PathLike, naming, read_bytes
from maxtotal.solver.files.whole_files import write_file

MANIFEST = "manifest.json"

REPAIR = "the command that wrote it writes it again"
"""What to tell the owner of a damaged file."""

Entry = dict[str, Any]

_ENTRY_TYPES = {
    "name": str,
    "family": str,
    "size": int,
    "seed": int,
    "labels": int,
    "threshold": float,
    "gap": float,
    "satisfiable": bool,
    "instance": str,
    "sha256": str,
    "formula": str,
    "formula_sha256": str,
}
"""What every entry has. Exports and certificates add more."""

_BY_FORMAT = "unit", "threshold_cost", "threshold_weight"


def checksum(path: Path) -> str | None:
    if not path.is_file():
        return None
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _is_entry(stored: Any) -> bool:
    if not isinstance(stored, dict) or any(type(stored.get(key)) is not kind for key, kind in _ENTRY_TYPES.items()):
        return False
    has_paths = "\0" not in stored["instance"] + stored["formula"]
    return has_paths and all(isinstance(stored.get(key, {}), dict) for key in _BY_FORMAT)


@dataclass
class Manifest:
    """The ``entries`` are by their names."""

    folder: Path
    settings: dict[str, Any]
    entries: dict[str, Entry] = field(default_factory=dict)

    @classmethod
    def read(cls, path: PathLike) -> Manifest:
        """From the suite's folder, or from the file itself."""
        file = Path(path, MANIFEST) if Path(path).is_dir() else Path(path)
        data = read_bytes(file)
        with naming(file):
            document = declared(parse_json(data), "suite")
            settings = document.get("settings")
            entries = document.get("instances")
            if not isinstance(settings, dict):
                raise InputError("its settings are missing")
            if not isinstance(entries, list) or not all(map(_is_entry, entries)):
                raise InputError("its list of instances is malformed")
        return cls(file.parent, settings, {entry["name"]: entry for entry in entries})

    @classmethod
    def resumed(cls, folder: Path, settings: dict[str, Any]) -> Manifest:
        """The folder's own if it has one, and else an empty one."""
        if not (folder / MANIFEST).exists():
            return cls(folder, settings)
        manifest = cls.read(folder)
        if manifest.settings != settings:
            raise InputError(
                f"{folder / MANIFEST}: this suite was made with {manifest.settings}; use those or another folder"
            )
        return manifest

    @property
    def ordered(self) -> list[Entry]:
        return sorted(self.entries.values(), key=lambda one: (one["family"], one["size"], one["seed"], one["name"]))

    def save(self) -> None:
        document = {
            "format": "maxtotal-suite",
            "version": FORMAT_VERSION,
            "settings": self.settings,
            "instances": self.ordered,
        }
        text = orjson.dumps(document, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE)
        write_file(self.folder / MANIFEST, text)
