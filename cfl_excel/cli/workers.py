"""Worker processes that fail one by one, and never outlive the command."""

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

_T = TypeVar("_T")
# Each worker holds its own copy of the problem.
_MOST = min(os.cpu_count() or 1, 8)
# Windows can only spawn; doing so everywhere keeps to one behaviour.
_SPAWN = multiprocessing.get_context("spawn")


class Workers(ThreadPoolExecutor):
    """Gives each running task a process to itself, so that a crash costs that task alone.

    A `ProcessPoolExecutor` fails every task when one process dies. Here each thread starts a
    process when it needs one, and keeps it for its next task, as starting can take a second.
    """

    def __init__(self, most: int = _MOST) -> None:
        super().__init__(most, initializer=_block_ctrl_c)
        # Only this process holds the writing end, so the system closes it however this one ends.
        self._watched, self._held = _SPAWN.Pipe(duplex=False)
        self._thread = threading.local()
        self._processes: list[BaseProcess] = []

    def submit(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        """Queue a call. If its process dies, the future raises `ChildProcessError`."""
        return super().submit(self._run, partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """End every process at once, and with it any unfinished task."""
        self._held.close()
        super().shutdown(cancel_futures=True)
        for process in self._processes:
            process.join()
        self._watched.close()

    def _run(self, task: Callable[[], Any]) -> Any:
        if not getattr(self._thread, "worker", None):
            ours, theirs = _SPAWN.Pipe()
            started = _SPAWN.Process(target=_serve, args=(theirs, self._watched), daemon=True)
            with theirs:
                started.start()
            self._processes.append(started)
            self._thread.worker = started, ours
        process, pipe = self._thread.worker
        try:
            pipe.send(task)
            value, error = pipe.recv()
        except (EOFError, OSError):
            self._thread.worker = None
            process.join()
            raise ChildProcessError(
                f"its process ended with code {process.exitcode}, perhaps for lack of memory"
            ) from None
        if error is not None:
            raise error
        return value


def _block_ctrl_c() -> None:
    """Processes inherit this thread's mask, which covers them until they can ignore Ctrl-C."""
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # starting it later would lift the mask
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def _serve(pipe: Any, watched: Any) -> None:
    def end_with_parent() -> None:
        wait([watched])
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent says when to stop
    threading.Thread(target=end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while task := pipe.recv_bytes():
            try:
                answer = pickle.dumps((pickle.loads(task)(), None))
            except Exception as error:
                answer = pickle.dumps((None, error))
            pipe.send_bytes(answer)
    os._exit(0)  # a solver's thread may still be running
