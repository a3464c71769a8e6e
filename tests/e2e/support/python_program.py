"""Runs a user's program, which imports the Python package, in a process of its own."""

import subprocess

from support.harness import TIMEOUT_S


class Program:
    """A Python that runs one line at a time."""

    LOOP = """import sys, dotlight, numpy
from PIL import Image
for line in sys.stdin:
    try: exec(line); print("ok", flush=True)
    except Exception as error: print(repr(error).replace("\\n", " "), flush=True)"""

    def __init__(self, python, environment):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self.process = subprocess.Popen([python, "-c", self.LOOP], env=environment, **pipes)

    def send(self, line):
        print(line, file=self.process.stdin, flush=True)

    def result(self):
        return self.process.stdout.readline().strip()

    def error_of(self, line):
        self.send(line)
        return self.result()

    def __call__(self, line):
        assert self.error_of(line) == "ok"

    def close(self):
        self.process.communicate(timeout=TIMEOUT_S)
