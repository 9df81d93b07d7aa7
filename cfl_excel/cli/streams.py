"""Standard output and error that never raise: a message that cannot be shown costs nothing else."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

_STANDARD_DESCRIPTORS = 3


class _TolerantStream:
    """Passes text on to a stream until that fails, as a closed pipe or a full disk does."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
        except OSError as error:
            self._give_up(error)
        return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._give_up(error)

    def _give_up(self, error: OSError) -> None:
        """Send the rest to the null device, or Python's own flush at exit would fail again."""
        self.failure = self.failure or error
        with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def tolerant_streams() -> Iterator[None]:
    """Stand in for standard output and error while a command runs."""
    _occupy_closed_descriptors()
    output, errors = _tolerant(sys.stdout), _tolerant(sys.stderr)
    with redirect_stdout(output), redirect_stderr(errors):
        try:
            yield
        finally:
            output.flush()
            errors.flush()


def failure_of(stream: TextIO) -> OSError | None:
    """Why text that was printed to the stream did not arrive; None if it did."""
    stream.flush()
    return stream.failure if isinstance(stream, _TolerantStream) else None


def _tolerant(stream: TextIO | None) -> TextIO:
    if stream is None:  # it was closed when Python started
        return io.StringIO()
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")  # names outside a legacy code page
    return cast(TextIO, _TolerantStream(stream))


def _occupy_closed_descriptors() -> None:
    """Otherwise the next file to be opened would take the number, and a library's messages."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) < _STANDARD_DESCRIPTORS:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
