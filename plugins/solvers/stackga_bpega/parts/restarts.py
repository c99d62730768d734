"""Draws both populations anew, but for the best pair, when the answer has stood for a while."""

import stackga
from stackga.options import Count
from stackga_bpega.parts.part import Part


class Restarts(Part):
    key = "restarts"
    restarts = True

    class Options(stackga.Options):
        patience: Count = 10
        """It restarts once in this many generations with the same answer."""

    def renew(self) -> None:
        rating = self.rating
        if rating.stuck(self.options.patience):
            kept = (rating.leaders, rating.best.leader), (rating.followers, rating.best.follower)
            for population, best in kept:
                population.draw(self.key)
                population.admit(best, "archive")
