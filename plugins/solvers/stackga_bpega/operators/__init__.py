"""The stock operators: plain functions with DEAP's signatures."""
