"""Ways to look at a run: its chart and periods, the projector, and the theme."""
