"""A comparison's runs in IOHprofiler's format, which IOHanalyzer and iohinspector read."""

import io
import json
import re
import zipfile

import stackga
from stackga.studies.compare.analyse.design import Design
from stackga.studies.compare.analyse.measures import Score, held

ARCHIVE = "iohprofiler.zip"
_HEADER = "evaluations raw_y"
_LONGEST_NAME = 40


def ioh_archive(design: Design) -> bytes:
    """A zip file with a folder for each variant. Each game is a function to minimise."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as folder:
        for number, variant in enumerate(design.variants, 1):
            for game in design.games:
                for name, text in _files(design, variant, game).items():
                    folder.writestr(f"{number}_{_safe(variant)}/{name}", text)
    return archive.getvalue()


def _files(design: Design, variant: str, game: int) -> dict[str, str]:
    plan, runs = design.plan, design.only([game]).runs(variant)
    number, name, dimension = game + 1, plan.game_names[game], runs[0].judged.variables
    stem = f"f{number}_{_safe(name)}"
    data_file = f"data_{stem}/IOHprofiler_f{number}_DIM{dimension}.dat"
    paths = [_points(run, plan.options.regret_span[1]) for run in runs]
    entries = [{"instance": 1, "evals": path[-1][0], "best": _best(path)} for path in paths]
    index = {
        "version": stackga.__version__,
        "suite": plan.suite_name or "stackga",
        "function_id": number,
        "function_name": name,
        "maximization": False,
        "algorithm": {"name": variant, "info": str(plan.solvers[variant].get("name", ""))},
        "attributes": _HEADER.split(),
        "scenarios": [{"dimension": dimension, "path": data_file, "runs": entries}],
    }
    lines = (line for path in paths for line in (_HEADER, *(f"{x} {y:.12f}" for x, y in path)))
    return {f"IOHprofiler_{stem}.json": json.dumps(index), data_file: "\n".join(lines) + "\n"}


def _points(run: Score, no_answer: float) -> list[tuple[int, float]]:
    """IOHanalyzer starts a run at each header, and iohinspector at each count of 1."""
    regrets = held(run.relative_regrets).tolist()
    points = {1: max(no_answer, regrets[0])}
    points.update(zip(run.spent.clip(1).astype(int).tolist(), regrets, strict=True))
    return list(points.items())


def _best(path: list[tuple[int, float]]) -> dict[str, object]:
    evaluations, regret = min(path, key=lambda point: point[1])
    return {"evals": evaluations, "y": regret, "x": []}


def _safe(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9-]+", "_", name)[:_LONGEST_NAME]
