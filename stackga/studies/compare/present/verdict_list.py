"""Every variant's verdict in a line, for a caption or a column of MLflow's run list."""

from collections.abc import Sequence

from stackga.studies.compare.analyse.verdicts import Record


def verdict_list(rows: Sequence[Record]) -> str:
    """As in "creep, shift (better); placebo (worse)"."""
    names: dict[str, list[str]] = {}
    for row in rows:
        names.setdefault(row["verdict"], []).append(row["variant"])
    return "; ".join(f"{', '.join(each)} ({verdict})" for verdict, each in names.items())


def verdict_note(rows: Sequence[Record]) -> str:
    """Goes with any table or plot of means, which could otherwise suggest another verdict."""
    if not rows:
        return ""
    note = f"Verdicts against {rows[0]['against']}, by wins: {verdict_list(rows)}."
    if any(row["verdict"] == "depends" for row in rows):
        note += " Depends: ahead in one family, behind in another."
    if contrary := [row["variant"] for row in rows if row.get("mean_regret_disagrees")]:
        note += f" Mean regret disagrees with the wins for {', '.join(contrary)}."
    return note
