"""The simulated rig. It stands in for spidev, smbus2 and the pin factory, and for nothing above."""
