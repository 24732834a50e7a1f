"""The searches that a user can choose between."""

from enum import StrEnum


class Method(StrEnum):
    AUTO = "auto"
    PAPER = "paper"
