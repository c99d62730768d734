"""The strongest attack that each defence has met, which is what rules that defence out."""

from collections.abc import Iterator

import numpy as np

from stackga.arrays import Floats


class StrongestAttacks:
    """Defences and attacks are held as the bytes of their shares and chances."""

    def __init__(self) -> None:
        self._by_defence: dict[bytes, tuple[float, bytes]] = {}

    def note(self, shares: Floats, chances: Floats, indices: Floats) -> None:
        """``indices`` has a line for each defence and a column for each attack."""
        if not indices.size:
            return
        attacks = [attack.tobytes() for attack in chances]
        strongest = zip(indices.max(axis=1).tolist(), indices.argmax(axis=1).tolist(), strict=True)
        for defence, (index, column) in zip(
            map(np.ndarray.tobytes, shares), strongest, strict=True
        ):
            if index > self._by_defence.get(defence, (-np.inf,))[0]:
                self._by_defence[defence] = index, attacks[column]

    def index(self, shares: Floats) -> float:
        """That of one defence under its strongest attack; infinite if it has met none."""
        return self._by_defence.get(shares.tobytes(), (np.inf,))[0]

    def by_attack(self) -> Iterator[tuple[Floats, Floats, Floats]]:
        """The defences to which one attack is the strongest, that attack, and their indices."""
        groups: dict[bytes, dict[bytes, float]] = {}
        for defence, (index, attack) in list(self._by_defence.items()):
            groups.setdefault(attack, {})[defence] = index
        for attack, indices in groups.items():
            shares = np.array([np.frombuffer(defence) for defence in indices])
            yield shares, np.frombuffer(attack)[None], np.array([*indices.values()])[:, None]
