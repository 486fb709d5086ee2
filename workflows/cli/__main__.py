import sys

from workflows.cli import command

sys.exit(command())
