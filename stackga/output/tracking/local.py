"""Files saved under results/ in the working directory."""

import re
import uuid
from dataclasses import replace
from pathlib import Path

from stackga.core.basics.errors import warn
from stackga.core.result import Result
from stackga.output.tracking.layout import RESULT_FILE
from stackga.output.tracking.logger import result_json
from stackga.output.tracking.tracker import Run


def results_folder(experiment: str, run_id: str | None) -> Path:
    """Where a run's local files go. It is not created."""
    name = re.sub(r"[^\w-]+", "_", experiment)[:50]
    return Path("results", f"{name}-{(run_id or uuid.uuid4().hex)[:8]}")


def save(path: Path, text: str) -> bool:
    """Says whether it could; when it could not, it warns."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8", errors="replace", newline="")
    except OSError as error:
        warn(f"Cannot write in {path.parent}: {error.strerror}.")
        return False
    return True


def secured(result: Result, run: Run, folder: Path, name: str = RESULT_FILE) -> Result:
    """``result`` with the id of its ended run or, if the store failed, saved in ``folder``."""
    if run.intact:
        return replace(result, run_id=run.id)
    is_first = not folder.exists()
    if save(folder / name, result_json(result)) and is_first:
        warn(f"What could not be logged to MLflow is saved in {folder}.")
    return result
