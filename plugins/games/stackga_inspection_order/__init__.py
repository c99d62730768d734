"""The game ``inspection_order``, whose strategies are permutations."""
