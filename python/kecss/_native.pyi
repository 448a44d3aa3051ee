from collections.abc import Sequence

__version__: str

class Error(Exception):
    """A network could not be read or solved."""

class OptionError(ValueError):
    """The options or paths cannot work."""

def augmentation(
    nodes: int,
    built: Sequence[tuple[int, int]],
    offered: tuple[Sequence[int], Sequence[int], Sequence[float]] | None,
    k: int,
    partial: bool,
) -> list[tuple[int, int]] | None:
    """The edges to add, or None if k cannot be reached. `offered` has sources, targets and costs."""

def call(task: str, paths: Sequence[str], options: Sequence[tuple[str, str]]) -> str:
    """Does `solve`, `report` or `verify` as the command does, and gives its answer as JSON."""

def main(arguments: Sequence[str]) -> int:
    """Runs the command, and gives its exit status."""
