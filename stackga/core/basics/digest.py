"""A short name for a game's data, the same on every machine."""

import hashlib
import json

from stackga.core.basics.plain import plain


def digest(*parts: object) -> str:
    """A fingerprint of numbers, names and arrays of them."""
    return hashlib.sha256(json.dumps(plain(parts)).encode()).hexdigest()[:16]
