"""Keeps each finished payoff on disk, so that a run that was killed can carry on.

A journal is one line of JSON, and then records of 40 bytes: a pair's key, both utilities, the
seconds that they took, and how many estimates they count as. A record that was cut off is ignored.
"""

import hashlib
import json
import math
import struct
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from stackga.core.basics.errors import InputError, warn
from stackga.solving.payoffs.batch import Batch, Payoffs

FORMAT_VERSION = 1
_RECORD = struct.Struct("<16sddff")
_LONGEST_HEADER = 1 << 24

Record = tuple[float, float, float, float]


class StaleJournal(BaseException):
    """A payoff contradicts the journal, so the solve starts again. Solvers let it through."""


def pair_key(*parts: bytes) -> bytes:
    return hashlib.blake2b(b"".join(parts), digest_size=16).digest()


def pair_keys(batch: Batch) -> list[bytes]:
    leaders, followers = ([row.tobytes() for row in np.asarray(rows, "<i8")] for rows in batch[:2])
    return [pair_key(leader, follower) for leader in leaders for follower in followers]


def read_journal(
    path: Path, with_records: bool = True
) -> tuple[dict[str, Any], dict[bytes, Record]]:
    """Its header and its payoffs, or an InputError that says why not."""
    try:
        with path.open("rb") as file:
            header = json.loads(file.readline(_LONGEST_HEADER))
            version, _ = header["format_version"], header["fingerprint"]
            records = file.read() if with_records else b""
    except OSError as error:
        raise InputError(f"Cannot read the journal {path}: {error.strerror}.") from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is not a journal of payoffs.") from None
    if version != FORMAT_VERSION:
        raise InputError(
            f"The journal {path} has format {version}, and this stackga reads up to "
            f"{FORMAT_VERSION}. Upgrade stackga."
        )
    whole = records[: len(records) - len(records) % _RECORD.size]
    return header, {each[0]: each[1:] for each in _RECORD.iter_unpack(whole)}


class Journal:
    """Writes one attempt's payoffs to a new file, and serves those of earlier attempts.

    ``header`` says what identifies the game. It is called when the first payoff has ended.
    """

    def __init__(self, path: Path, header: Callable[[], dict[str, Any]]) -> None:
        self.path, self._header = path, header
        self.earlier: dict[bytes, Record] = {}
        self.is_vouched_for = True
        """All that the game can reach, and its fingerprint, are as in the earlier attempts."""
        self._file: BinaryIO | None = None
        self._is_closed = False

    def write(self, records: list[tuple[bytes, float, float, float, float]]) -> None:
        """Unbuffered, so the records outlive this process. A full disk costs only the journal."""
        if self._is_closed or not records:
            return
        try:
            if self._file is None:
                header = json.dumps({"format_version": FORMAT_VERSION, **self._header()})
                self.path.parent.mkdir(parents=True, exist_ok=True)
                self._file = self.path.open("xb", buffering=0)
                self._file.write(f"{header}\n".encode())
            self._file.write(b"".join([_RECORD.pack(*record) for record in records]))
        except OSError as error:
            self.close()
            warn(
                f"Cannot write the journal in {self.path.parent}: {error.strerror}. If this run "
                "is stopped, it will pay for these payoffs again."
            )

    def write_batch(self, keys: Sequence[bytes], paid: Payoffs) -> None:
        """Its finished pairs share its time and its estimates."""
        pairs = zip(keys, *paid.utilities.reshape(2, -1).tolist(), strict=True)
        finished = [pair for pair in pairs if not math.isnan(pair[1])]
        if finished:
            cost, (each, more) = paid.seconds / len(finished), divmod(paid.estimates, len(finished))
            self.write([(k, a, b, cost, each + (n < more)) for n, (k, a, b) in enumerate(finished)])

    def close(self) -> None:
        self._is_closed = True
        if self._file:
            with suppress(OSError):
                self._file.close()
