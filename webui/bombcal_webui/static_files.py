"""Styles and scripts, at an address that changes with them, so that a browser asks only once."""

import hashlib
from functools import cache
from pathlib import Path

from flask import Flask, Response, request


@cache
def _root() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).with_name("static").rglob("*.*")):
        digest.update(path.read_bytes())
    return f"/static/{digest.hexdigest()[:12]}"


def _let_it_be_kept(response: Response) -> Response:
    if request.path.startswith(_root()) and response.status_code == 200:
        response.headers["Cache-Control"] = "max-age=31536000, immutable"
    return response


def register(app: Flask) -> None:
    app.add_url_rule(f"{_root()}/<path:filename>", endpoint="static")
    app.after_request(_let_it_be_kept)
    app.jinja_env.globals["static_root"] = _root()
