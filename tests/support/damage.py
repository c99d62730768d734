"""Feeds a reader damaged copies of a good file."""

import contextlib
import random
import warnings

import stackga

_SCRAPS = [b"", b'"', b"{", b"}", b",", b";", b"\n", b"\t", b"-", b"/0", b"\\", b"\xff", b"\0"]
_SCRAPS += [b"1e999", b"nan", b"9" * 5000, b"0", b" ", b"1,234", b"#", "²".encode()]


def refusals_of_damaged(sample, path, read, copies=300):
    """How many copies ``read(path)`` refused. Any error but an InputError escapes."""
    rng, accepted = random.Random(0), 0
    for _ in range(copies):
        data = bytearray(sample)
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(data) + 1)
            scrap = rng.choice([*_SCRAPS, sample[rng.randrange(len(sample)) :][:30]])
            data[start : start + rng.choice([0, 1, 1, 5, 40])] = scrap
        path.write_bytes(data)
        with contextlib.suppress(stackga.InputError), warnings.catch_warnings():
            warnings.simplefilter("ignore", stackga.StackgaWarning)
            read(path)
            accepted += 1
    return copies - accepted
