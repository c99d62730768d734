"""The engine for mixed strategies, which ``double_oracle``, ``sse`` and ``bpega_mixed`` share.

A ``RestrictedGame`` holds some pure strategies of each player. ``StrategyGeneration`` sets their
odds with linear programs, and asks an ``Oracle`` for the strategies that would improve them.
"""

from stackga.core.mixed_ties import ROUNDING, best_replies, chosen_reply, favourable_reply
from stackga.mixing.commitment import Commitment, rate_mixture
from stackga.mixing.generation import StrategyGeneration
from stackga.mixing.linear import maximise_chances
from stackga.mixing.oracles import Candidates, Enumeration, Oracle, Query, exact_oracle
from stackga.mixing.restricted import RestrictedGame
from stackga.solving.mixed_response import audit_mixture, best_reply, listed_replies, mixed_result

__all__ = [
    "ROUNDING",
    "Candidates",
    "Commitment",
    "Enumeration",
    "Oracle",
    "Query",
    "RestrictedGame",
    "StrategyGeneration",
    "audit_mixture",
    "best_replies",
    "best_reply",
    "chosen_reply",
    "exact_oracle",
    "favourable_reply",
    "listed_replies",
    "maximise_chances",
    "mixed_result",
    "rate_mixture",
]
