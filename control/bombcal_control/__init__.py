"""Safety gate, run sequence, jacket control, the loop and the guard.

Only `bombcal_control.messages` is public. Nothing is imported here, so the guard stays tiny.
"""
