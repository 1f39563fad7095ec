"""Fits take tens of milliseconds, so they run beside the loop, which picks up their answers."""

import logging
from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any, TypeVar

T = TypeVar("T")


class Background:
    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._jobs: list[tuple[Future[Any], Callable[[Any], None]]] = []

    @property
    def idle(self) -> bool:
        return not self._jobs

    def start(self, work: Callable[[], T], then: Callable[[T], None]) -> None:
        """`then` is called from the loop, so `work` alone must not touch shared state."""
        self._jobs.append((self._executor.submit(work), then))

    def deliver(self) -> None:
        while self._jobs and self._jobs[0][0].done():
            future, then = self._jobs.pop(0)
            if error := future.exception():
                # A fit is only ever an improvement: control goes on without it.
                self._executor.submit(logging.error, "A fit failed", exc_info=error)
            else:
                then(future.result())
