"""`python -m sojourn`, for machines where the `sojourn` command is not on the path."""

from importlib.metadata import entry_points

if __name__ == "__main__":
    (command,) = {entry.load() for entry in entry_points(group="console_scripts", name="sojourn")}
    raise SystemExit(command())
