"""Run the command and Python as a user would, in processes of their own."""

import os
import subprocess
import sys
import time
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
TOY = f"{ROOT / 'tests' / 'toy.py'}:Leaky"
COMMAND = [sys.executable, "-m", "cortisync.reproduce.cli"]


def start(command, cwd=None, **environment):
    return subprocess.Popen(
        list(map(str, command)),
        cwd=cwd,
        env=os.environ | {name: str(value) for name, value in environment.items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def succeed(command, cwd=None, **environment):
    process = start(command, cwd, **environment)
    output, _ = process.communicate(timeout=600)
    assert process.returncode == 0, output
    return output


def wait_for(condition):
    for _ in range(12_000):
        if result := condition():
            return result
        time.sleep(0.01)
    raise TimeoutError


def descendants(process, named=None):
    """The living processes under `process`, or nothing until one of them has the name `named`."""
    try:
        found = psutil.Process(process.pid).children(recursive=True)
        return found if named is None or named in [each.name() for each in found] else []
    except psutil.Error:
        return []


def have_ended(processes):
    def has_ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(has_ended, processes))


def write_program(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path
