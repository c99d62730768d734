"""Figures. A chart is plain data, so that it can be stored with a run and drawn again later."""
