"""The instrument on the simulated rig: in virtual time, in the demo, and as a process."""
