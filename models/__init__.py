"""The model library: one folder a model."""

from pathlib import Path

FOLDER = Path(__file__).parent
