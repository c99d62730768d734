"""Keeps each finished payoff on disk, so that a run that was killed can carry on.

A journal is one line of JSON, and then records of 40 bytes: a pair's key, both utilities, the
seconds that they took, and how many estimates they count as. A record that was cut off is ignored.
"""

import hashlib
import json
import struct
import uuid
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from stackga.core.basics.errors import InputError, warn

FORMAT_VERSION = 1
_RECORD = struct.Struct("<16sddff")
_LONGEST_HEADER = 4096

Record = tuple[float, float, float, float]


def pair_key(*parts: bytes) -> bytes:
    return hashlib.blake2b(b"".join(parts), digest_size=16).digest()


class Journal:
    """Writes one attempt's payoffs to a new file, and serves those of earlier attempts.

    ``name`` starts the file's name, and ``fingerprint`` is the game's, if it has one.
    """

    def __init__(self, folder: Path, name: str, fingerprint: str | None) -> None:
        self.path = folder / f"{name}-{uuid.uuid4().hex[:8]}.journal"
        self.earlier: dict[bytes, Record] = {}
        self.is_verified = fingerprint is not None
        """Something has shown that the game still pays as it did in the earlier attempts."""
        self._header = {"format_version": FORMAT_VERSION, "fingerprint": fingerprint}
        self._file: BinaryIO | None = None
        self._is_closed = False

    def load(self, path: Path) -> None:
        """Takes in an earlier attempt's payoffs, or raises an InputError that says why not."""
        try:
            with path.open("rb") as file:
                header = json.loads(file.readline(_LONGEST_HEADER))
                version, fingerprint = header["format_version"], header["fingerprint"]
                records = file.read()
        except OSError as error:
            raise InputError(f"Cannot read the journal {path}: {error.strerror}.") from None
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path} is not a journal of payoffs.") from None
        if version != FORMAT_VERSION:
            raise InputError(
                f"The journal {path} has format {version}, and this stackga reads up to "
                f"{FORMAT_VERSION}. Upgrade stackga."
            )
        if fingerprint != self._header["fingerprint"]:
            raise InputError(f"The journal {path} is of another game: their payoffs differ.")
        whole = records[: len(records) - len(records) % _RECORD.size]
        self.earlier.update((each[0], each[1:]) for each in _RECORD.iter_unpack(whole))

    def write(self, records: list[tuple[bytes, float, float, float, float]]) -> None:
        """Unbuffered, so the records outlive this process. A full disk costs only the journal."""
        if self._is_closed or not records:
            return
        try:
            if self._file is None:
                self.path.parent.mkdir(parents=True, exist_ok=True)
                self._file = self.path.open("xb", buffering=0)
                self._file.write(f"{json.dumps(self._header)}\n".encode())
            self._file.write(b"".join([_RECORD.pack(*record) for record in records]))
        except OSError as error:
            self.close()
            warn(
                f"Cannot write the journal in {self.path.parent}: {error.strerror}. If this run "
                "is stopped, it will pay for these payoffs again."
            )

    def close(self) -> None:
        self._is_closed = True
        if self._file:
            with suppress(OSError):
                self._file.close()
