"""One driver a chip; `sim` holds the thermal rig and the chip emulators.

No name here is public: programs reach the hardware through the controller and its safety gate.
"""
