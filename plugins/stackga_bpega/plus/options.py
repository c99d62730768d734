"""The switches of ``bpega_plus``."""

from stackga.options import Count
from stackga_bpega.options import Generations, GeneticOptions


class PlusOptions(GeneticOptions):
    """The default budget is the paper's T × S_a × S_d."""

    generations: Generations | None = None
    max_evaluations: Count | None = 18_000
    no_duplicates: bool = True
    archive: bool = True
    repair: bool = True
    transfers: bool = True
    local_search: bool = True
    restarts: bool = True
    enumeration: bool = True


SWITCHES = tuple(key for key in PlusOptions.model_fields if key not in GeneticOptions.model_fields)
