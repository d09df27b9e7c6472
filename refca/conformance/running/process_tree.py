"""Start a program so that it can later be ended together with every process that it started.

An adapter often runs behind a launcher, such as a shell script, a `.bat` file or Rscript. Ending
only the launcher would leave a hung adapter running. So the operating system is asked to keep the
descendants together: in a job object on Windows, and in a process group elsewhere. Both also hold
a process whose parent has already exited, and both are ended even if refca itself is killed.
"""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from typing import Any, TypeAlias

Child: TypeAlias = "subprocess.Popen[bytes]"

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    CREATE_SUSPENDED = 0x4
    PROCESS_ALL_ACCESS = 0x1FFFFF
    KILL_ON_JOB_CLOSE = 0x2000
    EXTENDED_LIMIT_INFORMATION = 9

    def start(command: Sequence[str], tree: contextlib.ExitStack, **options: Any) -> Child:
        """Return the `Popen` of the command. Closing `tree` ends it and its descendants."""
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.OpenProcess.restype = wintypes.HANDLE
        job = wintypes.HANDLE(kernel.CreateJobObjectW(None, None))
        tree.callback(kernel.CloseHandle, job)
        # A JOBOBJECT_EXTENDED_LIMIT_INFORMATION, in which only LimitFlags, the fifth word, is set.
        limits = (wintypes.DWORD * (36 if sys.maxsize > 2**32 else 28))()
        limits[4] = KILL_ON_JOB_CLOSE
        kernel.SetInformationJobObject(
            job, EXTENDED_LIMIT_INFORMATION, limits, ctypes.sizeof(limits)
        )
        # The child waits until it is in the job, or it could start another process outside it.
        child = subprocess.Popen(command, creationflags=CREATE_SUSPENDED, **options)
        tree.callback(child.kill)
        handle = wintypes.HANDLE(kernel.OpenProcess(PROCESS_ALL_ACCESS, False, child.pid))
        tree.callback(kernel.CloseHandle, handle)
        kernel.AssignProcessToJobObject(job, handle)
        ctypes.WinDLL("ntdll").NtResumeProcess(handle)
        return child

else:

    def start(command: Sequence[str], tree: contextlib.ExitStack, **options: Any) -> Child:
        """Return the `Popen` of the command. Closing `tree` ends it and its descendants."""
        child = subprocess.Popen(command, start_new_session=True, **options)
        with contextlib.suppress(OSError):  # a minimal container may have no shell
            # This shell ends the group when its input closes, which happens however refca dies.
            guard = subprocess.Popen(
                ["/bin/sh", "-c", f"read line; kill -s KILL -- -{child.pid}"],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
            tree.enter_context(guard)
            tree.callback(guard.kill)
        tree.callback(_kill_group, child.pid)
        return child

    def _kill_group(group: int) -> None:
        # If the group has ended already, Linux raises the first error and macOS the second.
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(group, signal.SIGKILL)
