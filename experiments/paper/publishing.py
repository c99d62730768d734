"""Writes the findings to a folder, and logs them as one MLflow run."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from experiments.paper.findings import Findings, markdown
from stackga.files.csv_output import csv_text
from stackga.output.plots.artifacts import chart_files, save_images
from stackga.output.tracking.local import save
from stackga.output.tracking.tracker import Tracker
from stackga.running.spec.model import Spec


def publish(
    findings: Sequence[Findings], sweeps: Mapping[str, str | None], folder: Path
) -> str | None:
    """``sweeps`` has the run of each spec. Returns the id of the new run."""
    charts = [chart for study in findings for chart in study.charts]
    rows = [
        (study.title, claim.paper, claim.measured, claim.verdict)
        for study in findings
        for claim in study.claims
    ]
    tables = {
        "claims.md": markdown(findings),
        "claims.csv": csv_text(["study", "paper", "measured", "holds"], rows),
        "runs.csv": csv_text(["spec", "run_id"], sweeps.items()),
    }
    save_images(charts, folder, ["png", "pdf"])
    for name, text in tables.items():
        save(folder / name, text)
    verdicts = [row[-1] for row in rows]
    with Tracker(Spec(game=None, experiment="paper")) as tracker:
        run = tracker.start("figures and claims", "report")
        run.log({f"runs.{name}": str(run_id) for name, run_id in sweeps.items()})
        run.log_metrics(
            {"claims_held": verdicts.count("yes"), "claims_not_held": verdicts.count("no")}
        )
        run.log_files({**tables, **chart_files(charts)})
    return run.id if run.intact else None
