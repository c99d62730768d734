import pytest

from stackga import InputError
from stackga.provenance.versions import installation
from stackga.workers.cluster import require_installation


def test_a_worker_with_the_same_number_and_other_source_refuses():
    packages = ["stackga", "stackga_exact"]
    require_installation(packages, installation(packages))
    with pytest.raises(InputError, match="restart the workers"):
        require_installation(packages, installation(["stackga"]))
