"""Windows' desktop and its .lnk files, through the shell's own IShellLinkW.

PowerShell could do the same, but many firms block it.
"""

import ctypes
import subprocess
import sys
from pathlib import Path
from uuid import UUID

assert sys.platform == "win32"

_SHELL_LINK = UUID("00021401-0000-0000-C000-000000000046").bytes_le
_I_SHELL_LINK = UUID("000214F9-0000-0000-C000-000000000046").bytes_le
_I_PERSIST_FILE = UUID("0000010B-0000-0000-C000-000000000046").bytes_le
_IN_PROCESS = 1
_DESKTOP_FOLDER = 0x10
_LONGEST_PATH = 260
# The position of each method in its interface.
_QUERY_INTERFACE, _SAVE = 0, 6
_SET_DESCRIPTION, _SET_FOLDER, _SET_ARGUMENTS, _SET_ICON, _SET_PATH = 7, 9, 11, 17, 20


def desktop() -> Path:
    """The desktop's folder, also where OneDrive has moved it."""
    path = ctypes.create_unicode_buffer(_LONGEST_PATH)
    ctypes.oledll.shell32.SHGetFolderPathW(None, _DESKTOP_FOLDER, None, 0, path)
    return Path(path.value)


def write(link: Path, program: Path, arguments: list[str], about: str, icon: Path) -> None:
    """Write a shortcut. A file that is dropped on it becomes one more argument."""
    com, shortcut, file = ctypes.oledll.ole32, ctypes.c_void_p(), ctypes.c_void_p()
    com.CoInitialize(None)
    com.CoCreateInstance(_SHELL_LINK, None, _IN_PROCESS, _I_SHELL_LINK, ctypes.byref(shortcut))
    _call(shortcut, _SET_PATH, str(program))
    _call(shortcut, _SET_ARGUMENTS, subprocess.list2cmdline(arguments))
    _call(shortcut, _SET_FOLDER, str(program.parent))
    _call(shortcut, _SET_DESCRIPTION, about)
    _call(shortcut, _SET_ICON, str(icon), 0)
    _call(shortcut, _QUERY_INTERFACE, _I_PERSIST_FILE, ctypes.byref(file))
    _call(file, _SAVE, str(link), 1)


def _call(instance: ctypes.c_void_p, position: int, *arguments: object) -> None:
    """Call a method of a COM object. A failure raises `OSError`."""
    methods = ctypes.cast(instance, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p)))[0]
    signature = ctypes.WINFUNCTYPE(ctypes.HRESULT, *[ctypes.c_void_p] * (1 + len(arguments)))
    signature(methods[position])(instance, *arguments)
