"""Validates the configuration in a short-lived child, so that the guard stays tiny."""

import pickle
import subprocess
import sys
from pathlib import Path

from bombcal.config import Config, ConfigError, load_config


def load_config_in_child(path: Path) -> Config:
    command = [sys.executable, "-m", __name__, str(path.absolute())]
    answer = pickle.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    if not isinstance(answer, Config):
        raise ConfigError(answer)
    return answer


if __name__ == "__main__":
    try:
        sys.stdout.buffer.write(pickle.dumps(load_config(Path(sys.argv[1]))))
    except ConfigError as error:
        sys.stdout.buffer.write(pickle.dumps(str(error)))
