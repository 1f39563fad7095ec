"""Who is logged in, and how often a password may be tried.

Log-ins live in memory, so that an operator can still abort while the database is failing.
"""

import math
import secrets
from collections import deque
from threading import Lock

_LOGIN_LIFE_S = 8 * 3600  # a working day
_WINDOW_S = 300
_TRIES_PER_ADDRESS = 5
_TRIES_FROM_THE_NETWORK = 50  # bounds a guesser who keeps changing address


class Logins:
    def __init__(self) -> None:
        self._lock = Lock()
        self._sessions: dict[str, tuple[str, float]] = {}
        self._tries: deque[tuple[float, str]] = deque()

    def begin_try(self, address: str, now_s: float, *, own_screen: bool) -> int:
        """Count a try and return 0, or return the seconds to wait before the next."""
        with self._lock:
            while self._tries and now_s - self._tries[0][0] >= _WINDOW_S:
                self._tries.popleft()
            own = [at_s for at_s, source in self._tries if source == address]
            if len(own) >= _TRIES_PER_ADDRESS:
                return math.ceil(own[0] + _WINDOW_S - now_s)
            if not own_screen and len(self._tries) >= _TRIES_FROM_THE_NETWORK:
                return math.ceil(self._tries[0][0] + _WINDOW_S - now_s)
            self._tries.append((now_s, address))
            return 0

    def admit(self, name: str, address: str, now_s: float) -> str:
        """Return a new token for a try, begun at `now_s`, whose password was right."""
        token = secrets.token_urlsafe(32)
        with self._lock:
            self._tries = deque(entry for entry in self._tries if entry != (now_s, address))
            self._sessions = {t: s for t, s in self._sessions.items() if s[1] > now_s}
            self._sessions[token] = (name, now_s + _LOGIN_LIFE_S)
        return token

    def operator(self, token: str, now_s: float) -> str | None:
        name, expires_s = self._sessions.get(token, (None, 0.0))
        return name if now_s < expires_s else None

    def end(self, token: str) -> None:
        with self._lock:
            self._sessions.pop(token, None)

    def end_all(self, *, name: str | None = None) -> None:
        """Log one operator out everywhere, or everyone."""
        with self._lock:
            self._sessions = {t: s for t, s in self._sessions.items() if name not in (None, s[0])}
