"""The names under which a run is stored. Stores outlive releases: add to these, never rename."""

FORMAT_VERSION = 1

ARTIFACT_FOLDER = "mlartifacts"
RESULT_FILE = "result.json"
SPEC_FILE = "spec.yaml"
TABLE_FILE = "sweep.csv"
ERROR_FILE = "error.txt"
SOURCE_FOLDER = "code"
CURVE_PREFIX = "curves/"

FORMAT = "stackga.format_version"
KIND = "stackga.kind"
STATUS = "stackga.status"
FINGERPRINT = "stackga.fingerprint"
ERROR = "stackga.error"
RERUN_OF = "stackga.rerun_of"
FILES = "stackga.files"
REVISIONS = "stackga.revisions"
VERDICT = "stackga.verdict"
TITLE = "stackga.title"
DESCRIPTION = "mlflow.note.content"
VERSION_PREFIX = "version."

PARENT = "mlflow.parentRunId"
ROOT = "stackga.root_run_id"
CELL = "stackga.cell"
LABELS = "stackga.labels"
CELLS = "stackga.cells"
SPEC_DIGEST = "stackga.spec_digest"

SINGLE_KIND = "single"
INNER_KIND = "inner"
CELL_KIND = "cell"
SWEEP_KIND = "sweep"
NESTED_KINDS = (INNER_KIND, CELL_KIND, "trial")
