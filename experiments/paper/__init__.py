"""The studies of Section V of An, Shukla, Chakrabortty and Duel-Hallen, arXiv:2203.05377."""
