"""Write a report's folder without ever overwriting a file of the user's own."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError
from ..reading.source import write_atomically

MANIFEST = ".symbolic.json"  # The checksums of what was written here, by file name.


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


def _manifest(folder: Path) -> dict[str, list[str]]:
    try:
        known = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        return {
            name: list(sums)
            for name, sums in known.items()
            if (folder / name).resolve().is_relative_to(folder.resolve())
        }
    except (OSError, ValueError, TypeError, AttributeError):
        return {}


def write_folder(folder: Path, files: Mapping[str, bytes], force: bool = False) -> None:
    """Write the files, and remove those of an earlier run that are no longer made and were not edited."""
    known = _manifest(folder)

    def is_ours(name: str) -> bool:
        try:
            return _checksum((folder / name).read_bytes()) in [
                *known.get(name, []),
                *([_checksum(files[name])] if name in files else []),
            ]
        except OSError:
            return False

    for name in files:
        if (folder / name).exists() and not force and not is_ours(name):
            raise InputError(
                "This file is your own, or you have edited it. "
                "Choose another folder with --out, or overwrite it with --force.",
                file=str(folder / name),
            )
    current = {name: [_checksum(content)] for name, content in sorted(files.items())}
    # Both versions are listed while writing, so that an interrupted run leaves nothing that looks edited.
    write_atomically(
        folder / MANIFEST,
        json.dumps({name: known.get(name, []) + current.get(name, []) for name in {*known, *current}}),
    )
    for name, content in files.items():
        write_atomically(folder / name, content)
    for name in known.keys() - files.keys():
        if is_ours(name):
            (folder / name).unlink()
    write_atomically(folder / MANIFEST, json.dumps(current, indent=0) + "\n")
