"""What a sweep keeps of each cell."""

import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from stackga.core.result import Result
from stackga.running.failure import Failure
from stackga.running.spec.labels import short_labels


@dataclass(frozen=True)
class FailedCell:
    labels: Mapping[str, Any]
    message: str
    run_id: str | None = None


class Entries:
    """What each cell came to, by its number. Compressed, since a sweep may be very long."""

    def __init__(self) -> None:
        self._packed: dict[int, bytes] = {}
        self.failed: dict[int, bool] = {}
        """For each cell that failed, whether bad input was the cause."""

    def __len__(self) -> int:
        return len(self._packed)

    def __contains__(self, index: int) -> bool:
        return index in self._packed

    def add_result(self, index: int, labels: Mapping[str, Any], result: Result) -> None:
        self.failed.pop(index, None)
        self._add(index, labels, result.to_dict())

    def add_failure(
        self, index: int, labels: Mapping[str, Any], failure: Failure, run_id: str | None
    ) -> None:
        self.failed[index] = failure.bad_input
        self._add(index, labels, {"message": failure.message, "run_id": run_id})

    def indices(self) -> list[int]:
        return sorted(self._packed)

    def label_keys(self) -> list[str]:
        return list(self.get(next(iter(self._packed)))[0]) if self._packed else []

    def get(self, index: int) -> tuple[dict[str, Any], Result | FailedCell]:
        labels, entry = json.loads(zlib.decompress(self._packed[index]))
        if index in self.failed:
            return labels, FailedCell(labels, **entry)
        return labels, Result.from_dict(entry)

    def _add(self, index: int, labels: Mapping[str, Any], entry: Mapping[str, Any]) -> None:
        self._packed[index] = zlib.compress(json.dumps([short_labels(labels), entry]).encode())
