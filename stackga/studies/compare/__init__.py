"""Solver variants on shared seeds and games: plan, run, judge, analyse, present."""
