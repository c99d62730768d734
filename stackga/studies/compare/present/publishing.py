"""Logs a comparison's tables and plots, and saves local copies."""

import json
from pathlib import Path

from stackga.core.presentation import Section
from stackga.output.plots.storage import CHART_DATA, FOLDER, load_charts
from stackga.output.tracking.local import results_folder, save
from stackga.output.tracking.tracker import Point, Run
from stackga.running.failure import dispensable
from stackga.studies.compare.analyse.caveats import counted
from stackga.studies.compare.analyse.findings import RESULT_FILE, TABLES, Findings
from stackga.studies.compare.plan.planning import Plan
from stackga.studies.compare.present.headline import headline
from stackga.studies.compare.present.latex import latex_text
from stackga.studies.compare.present.paper_tables import paper_tables
from stackga.studies.compare.present.tables import report
from stackga.studies.compare.present.verdict_list import verdict_list
from stackga.studies.compare.run.nested import add_metrics

_FIGURES = (
    "mean_regret",
    "hit_rate",
    "expected_evaluations_to_target",
    "mean_evaluations",
    "mean_area",
)
_MOST_NAMED = 4


def run_name(plan: Plan) -> str:
    """As in "shift vs stock on quick". Empty when the spec's own game and solver name it."""
    if not plan.suite:
        return ""
    options = plan.options
    rivals = [name for name in options.rivals if name != options.placebo] or options.rivals
    named = ", ".join(rivals) if len(rivals) <= _MOST_NAMED else counted(len(rivals), "variant")
    first = f", from seed {plan.seeds[0]}" if plan.seeds[0] else ""
    return f"{named} vs {options.against} on {plan.suite.full_name}{first}"


def publish(comparison: Findings, run: Run, save_too: bool) -> Path | None:
    """Returns the folder of the local copies, if they were made."""
    texts, attachments = _texts(comparison), comparison.attachments or {}
    run.log_files({**texts, **attachments})
    _log_metrics(comparison, run)
    # The links follow the first words, and MLflow covers whatever wraps to a second line.
    whole = headline(comparison) or "No verdict"
    sections = [Section("Verdict", [whole]), *report(comparison, by_game=False)]
    run.conclude(f"{whole.partition(': ')[0]}.", sections, _verdicts(comparison))
    folder = results_folder(run.tracker.spec.experiment, run.id)
    wanted = save_too or not run.intact
    saved = wanted and all(save(folder / name, text) for name, text in texts.items())
    with dispensable("Drawing the plots"):
        from stackga.output.plots import artifacts

        images = artifacts.images(load_charts(attachments[CHART_DATA]), "png")
        run.log_files({f"{FOLDER}/{name}": image for name, image in images.items()})
        binary = {name: data for name, data in attachments.items() if name != CHART_DATA}
        for name, data in (images | binary).items() if saved else ():
            (folder / name).write_bytes(data)
    return folder if saved else None


def _verdicts(comparison: Findings) -> str:
    """For the run list: one word, or with several rivals each one's."""
    placebo = comparison.settings["placebo"]
    rivals = [row for row in comparison.verdicts if row["variant"] != placebo]
    return verdict_list(rivals) if len(rivals) > 1 else comparison.verdict or ""


def _texts(comparison: Findings) -> dict[str, str]:
    return {
        RESULT_FILE: json.dumps(comparison.to_dict(), indent=2) + "\n",
        **{
            f"{name}.csv": comparison.csv_text(name)
            for name in TABLES
            if getattr(comparison, name) or name == "tests"
        },
        **{f"{name}.tex": latex_text(own) for name, own in paper_tables(comparison).items()},
    }


def _log_metrics(comparison: Findings, run: Run) -> None:
    points: list[Point] = [
        (f"{name}/{row['variant']}", row[name], 0)
        for row in comparison.summary
        for name in _FIGURES
    ]
    if comparison.verdict:
        points.append(("win_chance", comparison.verdicts[0]["win_chance"], 0))
    run.log(points=points)
    for row in comparison.runs:
        names = [key for key in ("regret", "hit", "evaluations_to_target") if row[key] is not None]
        add_metrics(run.tracker, row["run_id"], [(name, row[name], 0) for name in names])
