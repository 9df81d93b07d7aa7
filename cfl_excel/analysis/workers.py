"""Worker processes that fail one by one, and never outlive the command."""

import atexit
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from cfl_excel.analysis.interrupts import STOP_SIGNALS

_T = TypeVar("_T")
# Each worker holds its own copy of the problem.
_MOST_WORKERS = min(os.cpu_count() or 1, 8)
# Windows can only spawn; doing so everywhere keeps to one behaviour.
_SPAWN = multiprocessing.get_context("spawn")
_READY = "ready"


class Workers(ThreadPoolExecutor):
    """Gives each running task a process to itself, so that a crash costs that task alone.

    A `ProcessPoolExecutor` fails every task when one process dies. Here each thread starts a
    process when it needs one, and keeps it for its next task, as starting can take a second.
    """

    def __init__(self, most: int = _MOST_WORKERS) -> None:
        super().__init__(most, initializer=_block_stop_signals)
        # Only this process holds the writing end, so the system closes it however this one ends.
        self._watched, self._held = _SPAWN.Pipe(duplex=False)
        self._of_thread = threading.local()
        self._processes: list[BaseProcess] = []
        # Workers ignore the signal with which `multiprocessing` would end them at exit.
        atexit.register(self._held.close)

    def submit(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        """Queue a call. If its process dies, the future raises `ChildProcessError`."""
        return super().submit(self._run, partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """End every process at once, and with it any unfinished task, whatever the arguments."""
        self._held.close()
        atexit.unregister(self._held.close)
        for process in self._processes:
            process.kill()  # one that is starting, or is deep in a library, would notice late
        super().shutdown(cancel_futures=True)
        for process in self._processes:
            process.join()
        self._watched.close()

    def _run(self, task: Callable[[], Any]) -> Any:
        worker = getattr(self._of_thread, "worker", None)
        if worker is None or not worker.process.is_alive():
            worker = self._of_thread.worker = _Worker(self._watched)
            self._processes.append(worker.process)
        return worker.run(task)


class _Worker:
    """One process, and the parent's end of the pipe to it."""

    def __init__(self, watched: Any) -> None:
        self._pipe, theirs = _SPAWN.Pipe()
        self.process = _SPAWN.Process(target=_serve, args=(theirs, watched), daemon=True)
        with theirs:
            self.process.start()
        self._is_ready = False

    def run(self, task: Callable[[], Any]) -> Any:
        """Have the process call the task, and return or raise what the task does."""
        try:
            if not self._is_ready:
                self._is_ready = self._receive() == _READY
            self._pipe.send(task)
            value, error = self._receive()
        except (EOFError, OSError):
            self._pipe.close()
            self.process.join()
            raise ChildProcessError(
                f"its process ended with code {self.process.exitcode}, perhaps for lack of memory"
            ) from None
        if error is not None:
            raise error
        return value

    def _receive(self) -> Any:
        """The next message. Raises `EOFError` if the process ends first.

        On Windows the parent holds a copy of the worker's end until the worker has taken it
        (CPython issues 87134 and 114720). If the worker dies before that, the pipe never breaks,
        and sending to it waits for ever. So nothing is sent before the worker says that it is
        ready, and the parent watches the process as well as the pipe.
        """
        if self._pipe not in wait([self._pipe, self.process.sentinel]):
            raise EOFError
        return self._pipe.recv()


def _block_stop_signals() -> None:
    """Processes inherit this thread's mask, which covers them until they can ignore the signals."""
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        # Starting the tracker lifts part of the mask, so it is done now and the mask is set again.
        resource_tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)


def _serve(pipe: Any, watched: Any) -> None:
    """The life of a worker: answer each task that comes, until the parent ends."""
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)  # the parent says when to stop
    threading.Thread(target=_end_with_parent, args=[watched], daemon=True).start()
    with suppress(EOFError, OSError):
        pipe.send(_READY)
        while task := pipe.recv_bytes():
            pipe.send_bytes(_answer(task))
    os._exit(0)  # a solver's thread may still be running


def _answer(task: bytes) -> bytes:
    """The task's value and its error, of which one is None."""
    try:
        return pickle.dumps((pickle.loads(task)(), None))
    except Exception as error:
        return pickle.dumps((None, error))


def _end_with_parent(watched: Any) -> None:
    wait([watched])
    os._exit(1)
