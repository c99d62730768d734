"""Draws both populations anew, but for the best pair, when the answer has stood for a while."""

import stackga
from stackga.options import Count
from stackga_bpega.parts.part import Part


class Restarts(Part):
    key = "restarts"
    restarts = True

    class Options(stackga.Options):
        patience: Count = 10

    def renew(self) -> None:
        rating = self.rating
        if rating.stuck(self.options.patience):
            for population, best in zip(
                (rating.leaders, rating.followers), rating.best, strict=False
            ):
                population.draw(self.key)
                population.admit(best, "archive")
