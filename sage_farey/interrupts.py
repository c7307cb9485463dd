"""Ctrl-C and ``alarm`` stop every call promptly, and never in the middle of a library.

``kernel/signals.pyx`` says what goes wrong without this.
"""

import os
import pickle
import signal
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from types import FunctionType
from typing import TypeVar, cast

from sage.misc.decorators import sage_wraps

from .kernel.signals import call

Function = TypeVar("Function", bound=Callable[..., object])
Class = TypeVar("Class", bound=type)
Result = TypeVar("Result")

# Library calls with more work than this, in rough nanoseconds, are worth the price of a fork.
LONG_WORK = 3 * 10**8
_INTERRUPTS = {signal.SIGINT, signal.SIGALRM}
# The entries that Python and Sage call by these names, and that reach a library.
_SPECIAL_ENTRIES = {
    *("__new__", "__init__", "__call__", "__eq__", "__add__", "__mul__", "__pari__", "__reduce__"),
    *("_element_constructor_", "_call_", "_from_record"),
}


def interruptible(function: Function) -> Function:
    """Make a public function safe to interrupt."""

    @sage_wraps(function)
    def entry(*arguments: object, **options: object) -> object:
        return call(function, arguments, options)

    return cast(Function, entry)


def interruptible_methods(cls: Class) -> Class:
    """Make safe to interrupt all the public methods that a class defines."""
    for name, member in list(vars(cls).items()):
        if name.startswith("_") and name not in _SPECIAL_ENTRIES:
            continue
        if isinstance(member, classmethod | staticmethod):
            setattr(cls, name, type(member)(interruptible(member.__func__)))
        elif isinstance(member, FunctionType):
            setattr(cls, name, interruptible(member))
    return cls


def gap_call(function: Callable[..., Result], *arguments: object) -> Result:
    """Make a short call that uses libgap, whose own signal handler drops some of the alarms."""
    start = time.monotonic()
    remaining, interval = signal.setitimer(signal.ITIMER_REAL, 0)
    try:
        return function(*arguments)
    finally:
        if remaining:
            remaining = max(1e-6, remaining - (time.monotonic() - start))
            signal.setitimer(signal.ITIMER_REAL, remaining, interval)


def uninterrupted(function: Callable[..., Result], *arguments: object) -> Result:
    """Make a short call before any interrupt is heeded. A thread that it starts never gets one."""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, _INTERRUPTS)
        return function(*arguments)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def library_call(work: float, function: Callable[[], Result]) -> Result:
    """Return the result of a call that has no safe point at which to stop.

    If it is long, a child process makes it, since that can be killed at any moment.
    """
    return function() if work < LONG_WORK else _in_child(function)


def _in_child(function: Callable[[], Result]) -> Result:
    parent, child = os.getpid(), 0
    receiver, sender = map(os.fdopen, os.pipe(), ("rb", "wb"))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, _INTERRUPTS)
        with warnings.catch_warnings():
            # Python warns of other threads; the child needs none of their locks.
            warnings.simplefilter("ignore", DeprecationWarning)
            child = os.fork()
        if not child:
            receiver.close()
            sender.write(_outcome(function))
            sender.close()
            os._exit(0)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        sender.close()
        message = receiver.read()
    finally:
        if os.getpid() != parent:
            os._exit(1)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        receiver.close()
        sender.close()
        if child:
            _dismiss(child)
    try:
        result, error = pickle.loads(message)
    except (EOFError, pickle.UnpicklingError):
        raise MemoryError("a child process died, most likely for lack of memory") from None
    if error is not None:
        raise error
    return result


def _outcome(function: Callable[[], object]) -> bytes:
    try:
        return pickle.dumps((function(), None))
    except Exception as error:
        return pickle.dumps((None, error))


def _dismiss(child: int) -> None:
    # GAP's handler may have collected the child already.
    with suppress(ChildProcessError, ProcessLookupError):
        if not os.waitpid(child, os.WNOHANG)[0]:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
