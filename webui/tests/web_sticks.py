"""Folders that stand in for USB sticks."""

from contextlib import contextmanager

from bombcal_webui.stick import Stick


class FolderSticks:
    def __init__(self, folder):
        self._folder = folder
        self.sticks = {}
        self.is_mounted = False

    def plug_in(self, name="sda1", label="LAB", problem=""):
        self.sticks[name] = Stick(name, label, problem)
        (self._folder / name).mkdir(parents=True, exist_ok=True)
        return self._folder / name

    def plugged_in(self):
        return list(self.sticks.values())

    @contextmanager
    def mounted(self, name):
        self.is_mounted = True
        try:
            yield self._folder / name
        finally:
            self.is_mounted = False
