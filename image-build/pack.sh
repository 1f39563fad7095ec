#!/bin/bash
# Write a tar of just what install.sh needs. No environment, history or stray file goes with it.
set -euo pipefail
cd "$(dirname "$(realpath "$0")")/.."
tar -c --exclude=__pycache__ pyproject.toml README.md LICENSE ./*/bombcal*/ image-build
