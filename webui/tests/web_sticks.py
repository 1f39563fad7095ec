"""Folders that stand in for USB sticks, and a file to put on one."""

from contextlib import contextmanager

from web_bench import burn_rows

from bombcal_webui.stick import Stick

A_RUN = "".join(f"{row[0]:g},{row[1]:.4f}\n" for row in burn_rows(2.5, 1))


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
