"""A released version of a suite never changes, and a bare name means the newest."""

import hashlib
import json
from pathlib import Path

import pytest
import yaml

import stackga
from stackga.studies.compare.plan.suites import SHIPPED, VERSIONS

DIGESTS = Path(__file__).with_name("suite_digests")


@pytest.mark.parametrize("name", sorted({*VERSIONS, *(path.name for path in DIGESTS.iterdir())}))
def test_a_released_version_never_changes(name):
    content = json.dumps(yaml.safe_load(VERSIONS[name].read_text("utf-8")), sort_keys=True)
    digest = hashlib.sha256(content.encode()).hexdigest()
    assert (DIGESTS / name).exists(), f"Record the new suite: echo {digest} > {DIGESTS / name}"
    assert (DIGESTS / name).read_text().strip() == digest, "Put the change in a new version."


@pytest.mark.parametrize("name", SHIPPED)
def test_a_bare_name_means_the_newest_version(name):
    newest = max(int(each.split("@")[1]) for each in VERSIONS if each.startswith(f"{name}@"))
    found = stackga.suite(name)
    assert (found.name, found.version, found.full_name) == (name, newest, f"{name}@{newest}")
    assert stackga.suite(found).full_name == found.full_name


def test_an_unknown_version_is_refused_with_those_that_exist():
    with pytest.raises(stackga.InputError, match=r"no suite 'quick@99'.*quick@1"):
        stackga.suite("quick@99")
