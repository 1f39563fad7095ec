"""The pages that stand in for a terminal, on a computer given over to the instrument."""
