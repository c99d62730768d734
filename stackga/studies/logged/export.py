"""Writes a logged run as a folder from which anyone can repeat it."""

import json
import os
import re
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from stackga.core.basics.errors import InputError, listing, warn
from stackga.core.basics.plain import plain
from stackga.files.text import read_text
from stackga.output.tracking import layout
from stackga.output.tracking.inventory import Inventory, suite_files, texts_in
from stackga.output.tracking.stored import StoredRun, find_run
from stackga.provenance.digests import file_digest
from stackga.provenance.imports import local_modules
from stackga.provenance.ownership import is_users
from stackga.running.spec.source import MOST_MEGABYTES
from stackga.running.spec.yaml_text import dump_yaml, parse_yaml
from stackga.studies.logged.exported import FORMAT_VERSION, MANIFEST, RESULTS, Manifest
from stackga.studies.logged.instructions import readme, requirements
from stackga.studies.logged.original import ANSWER_FILES, Original, original_of
from stackga.studies.logged.relocation import Relocation


def export_run(run_id: str, folder: Path) -> Manifest:
    """The folder gets all of it or nothing."""
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"'{folder}' is in use. Export to a new or an empty folder.")
    except OSError as error:
        raise InputError(f"Cannot write to '{folder}': {error.strerror}.") from None
    run = find_run(run_id)
    original = original_of(run)
    for name in (run.json_tag(layout.SURROUNDINGS) or {}).get("objects", ()):
        raise InputError(
            f"Run {run.id} was given an object of {name} in Python. A spec cannot tell what "
            "arguments it was made with, so it cannot be exported. Make it with stackga.make_game "
            "or stackga.make_solver, as 'file.py:name', and run it again."
        )
    if original.kind in ("single", "sweep") and run.status != "FINISHED":
        warn(f"Run {run.id} is {run.status}, so the export holds only the results that it has.")
    with tempfile.TemporaryDirectory() as scratch:
        draft, artifacts = Path(scratch, "draft"), run.download(Path(scratch, "artifacts"))
        manifest = _write(run, original, artifacts, draft)
        try:
            shutil.copytree(draft, folder, dirs_exist_ok=True)
        except OSError as error:
            for each in draft.iterdir():
                shutil.rmtree(folder / each.name, ignore_errors=True)
                with suppress(OSError):
                    (folder / each.name).unlink()
            raise InputError(f"Cannot write to '{folder}': {error.strerror or error}.") from None
    return manifest


def _write(run: StoredRun, original: Original, artifacts: Path, draft: Path) -> Manifest:
    spec, surroundings = original.spec, run.json_tag(layout.SURROUNDINGS) or {}
    sources = _sources(run, original, artifacts / layout.SOURCE_FOLDER)
    _leave_out_fixed_paths(sources, spec.folder)
    working = Path(surroundings.get("working_folder", spec.folder))
    # Code that opens a file by itself may have named it from the working directory.
    located = (run.json_tag(layout.FILES) or {}).values()
    opened = [n for n in sources if not n.endswith(".py") and spec.files.get(n) not in located]
    is_used = any((spec.folder / name).is_relative_to(working) for name in opened)
    near = [working] if is_used and working.anchor == spec.folder.anchor else []
    relocation = Relocation(spec, sources, near)
    (draft / relocation.home).mkdir(parents=True)
    suites = suite_files(spec) + suite_files(replace(spec, folder=Path.cwd()))
    names = ""
    for name, source in sources.items():
        copy = draft / relocation.place(Path(name))
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
        copy.chmod(source.stat().st_mode | 0o600)  # A simulator must stay executable.
        if any(source.samefile(each) for each in suites):
            written = parse_yaml(read_text(source, MOST_MEGABYTES), source.name)
            text = relocation.suite_text(Path(name), source, written)
            names += text or dump_yaml(written)
            if text:
                copy.write_bytes(text.encode())
    document = relocation.document()
    listed = {relocation.name(Path(name)): draft / relocation.place(Path(name)) for name in sources}
    if listed:
        document["files"] = {name: file_digest(path) for name, path in listed.items()}
    is_paired_by_run = spec.compare and spec.compare.get("paired_by") == "run"
    if is_paired_by_run and document.get("sweep", {}) != spec.axes:
        warn("The swept paths seed the runs, and are now relative. A rerun will differ.")
    unwanted = shutil.ignore_patterns(layout.SOURCE_FOLDER, layout.SPEC_FILE, layout.IMPRINT_FILE)
    shutil.copytree(artifacts, draft / RESULTS, ignore=unwanted)
    texts = {
        layout.SPEC_FILE: dump_yaml(document),
        f"{RESULTS}/{ANSWER_FILES[original.kind]}": json.dumps(original.answers, indent=2) + "\n",
        "requirements.txt": requirements(original, dump_yaml(document) + names),
        "README.md": readme(original, run.stored.info.run_name),
        ".gitattributes": "# Git must not change the line ends, or the digests would.\n* -text\n",
    }
    for name, text in texts.items():
        (draft / name).write_bytes(text.encode(errors="replace"))

    def places(folders: list[Path]) -> list[str]:
        found = []
        for each in folders:
            with suppress(ValueError):
                found.append(relocation.place(each).as_posix())
        return [each for each in found if (draft / each).is_dir()]

    paths = sorted(path for path in draft.rglob("*") if path.is_file())
    manifest = Manifest(
        format_version=FORMAT_VERSION,
        run_id=run.id,
        kind=original.kind,  # type: ignore[arg-type]
        circumstances=dict(original.circumstances),
        revisions=dict(original.revisions),
        working_folder=places([working, spec.folder])[0],
        import_folders=places([Path(each) for each in surroundings.get("import_folders", ())]),
        files={path.relative_to(draft).as_posix(): file_digest(path) for path in paths},
    )
    (draft / MANIFEST).write_bytes(manifest.model_dump_json(indent=2).encode() + b"\n")
    return manifest


def _sources(run: StoredRun, original: Original, copies: Path) -> dict[str, Path]:
    """For each listed name, a file with the content that the run used."""
    spec = original.spec
    logged = {file_digest(path): path for path in copies.glob("*")}
    found, lost, restored = {}, [], []
    for name, digest in spec.files.items():
        # The working directory is where a study that has moved with its store now lies.
        places = [spec.folder / name, Path.cwd() / name]
        intact = [path for path in places if file_digest(path) == digest]
        if intact or digest in logged:
            found[name] = intact[0] if intact else logged[digest]
            restored += [] if intact else [name]
        else:
            state = "has changed" if any(map(os.path.exists, places)) else "is missing"
            lost.append(f"{os.path.normpath(places[0])} {state}")
    if lost:
        raise InputError(
            f"Run {run.id} cannot be exported as it ran: {'; '.join(lost)}. The store keeps no "
            "copy of data. Put back what the run used, or run it again. If the spec's folder has "
            "moved, export from there."
        )
    if restored:
        warn(f"Changed or gone since the run: {listing(restored)}. The export has the run's copy.")
    return found if layout.SURROUNDINGS in run.tags else _unrecorded(original, found) | found


def _unrecorded(original: Original, known: Mapping[str, Path]) -> dict[str, Path]:
    """Release 0.2.0 did not list suites, or the files that code opens by itself."""
    spec = original.spec
    spec = spec if spec.folder.is_dir() else replace(spec, folder=Path.cwd())
    for section in (spec.compare, spec.tune):
        for key in ("suite", "test_suite"):
            given = (section or {}).get(key)
            if isinstance(given, str) and "." in given and not (spec.folder / given).is_file():
                raise InputError(f"The run's suite {spec.folder / given} is missing.")
    found = {name: spec.folder / name for name in Inventory(spec).digests() if name not in known}
    if found:
        warn(f"The run has no digest of {listing(found)}, so the export has today's content.")
    for text in set(texts_in(plain(spec.document()))):
        module = re.fullmatch(r"([A-Za-z_][\w.]*)(?<!\.py):[A-Za-z_][\w.]*", text)
        if module and is_users(module[1]) and not local_modules(spec.folder, [module[1]]):
            warn(f"The export lacks the code of {text}, so a reviewer must install that.")
    return found


def _leave_out_fixed_paths(sources: dict[str, Path], base: Path) -> None:
    """A copy of a file is of no use to code that spells out the path of the original."""
    code = b"".join(path.read_bytes() for name, path in sources.items() if name.endswith(".py"))
    for name in [name for name in sources if not name.endswith(".py")]:
        path = os.path.normpath(base / name)
        if os.fsencode(path) in code:
            warn(f"Your code opens {path} by its full path, which another machine will not have.")
            if Path(name).is_absolute():
                del sources[name]
