"""What an exported folder tells its reader: what to install, and how to repeat the run."""

import re

from stackga.output.tracking.layout import VERSION_PREFIX
from stackga.running.discovery import registry
from stackga.studies.logged.original import ANSWER_FILES, Original

_README = """\
# {title}

This is the stackga run `{run_id}` ({kind}). To repeat it, use Python {python}:

```sh
pip install -r FOLDER/requirements.txt
stackga rerun FOLDER
```

FOLDER is this folder. If your package index lacks stackga {stackga}, first install that from its
source. `rerun` checks every file, runs the spec, and says whether the result is the same. It runs
any code that came with the spec, so read that first.

| Path | Content |
| --- | --- |
| `spec.yaml` | The spec |
| `files/` | The author's code and data, if any. What lay outside the study is in `elsewhere/` |
| `results/` | What the run logged. `rerun` compares with `{answers}` |
| `requirements.txt` | The versions that it ran with |
| `export.json` | The SHA-256 of every file |
"""


def readme(original: Original, title: str) -> str:
    versions = _versions(original)
    return _README.format(
        title=title,
        run_id=original.run_id,
        kind=original.kind,
        python=versions.get("python", "3"),
        stackga=versions.get("stackga", ""),
        answers=ANSWER_FILES[original.kind],
    )


def requirements(original: Original, written: str) -> str:
    """``written`` is the spec with its suites. A plugin that it does not name stays out."""
    words = set(re.findall(r"[\w:-]+", written))
    entries = [entry for kind in registry.GROUPS for entry in registry.installed(kind).values()]
    plugins = {entry.dist.name for entry in entries if entry.dist}
    named = {entry.dist.name for entry in entries if entry.dist and entry.name in words}
    unused = (plugins - named - {"stackga"}) | {"python"}
    if original.kind != "tuning":
        unused.add("optuna")
    versions = sorted(_versions(original).items())
    return "".join(f"{name}=={version}\n" for name, version in versions if name not in unused)


def _versions(original: Original) -> dict[str, str | None]:
    tags = original.circumstances
    return {k.removeprefix(VERSION_PREFIX): tags[k] for k in tags if k.startswith(VERSION_PREFIX)}
