"""Let an interrupt wait until the code that is running can stop safely.

Sage wraps its calls to FLINT, Arb and C++ in ``sig_on``, and cysignals leaves those by a long
jump from the signal handler. That kills the process in two ways: the jump may leave ``malloc``
locked or half done, and it may be made by an idle thread onto the stack of the working one.

While ``call`` runs, signals are sent on to the working thread and only noted there. They are
raised by the next Python instruction, ``sig_check`` or ``sig_on``.
"""
from cpython.exc cimport PyErr_SetInterrupt
from cpython.ref cimport Py_DECREF, PyObject
from cysignals.signals cimport sig_check
from libc.signal cimport SIGALRM, SIGHUP, SIGINT
from posix.signal cimport sigaction, sigaction_t
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

import signal
import sys
import threading

from cysignals.signals import AlarmInterrupt, python_check_interrupt


cdef extern from "<pthread.h>" nogil:
    ctypedef struct pthread_t:
        pass
    pthread_t pthread_self()
    bint pthread_equal(pthread_t, pthread_t)
    int pthread_kill(pthread_t, int)

cdef extern from "<dlfcn.h>" nogil:
    ctypedef struct Dl_info:
        void* dli_fbase
    bint dladdr(const void*, Dl_info*)

cdef extern from *:
    int jumps_blocked "cysigs.block_sigint"
    int interrupt_noted "cysigs.interrupt_received"
    PyObject* last_error "cysigs.exc_value"

ctypedef void (*Handler)(int) noexcept nogil

# A further interrupt, once the first has waited for this many seconds, jumps as it does in Sage.
# One that comes sooner is taken for an echo, or for a key that is held down.
cdef double PATIENCE = 0.5

cdef int[2] numbers = [SIGINT, SIGALRM]
cdef sigaction_t[2] outer_actions
cdef Handler jumping_handler = NULL
cdef void* other_handler = NULL
cdef bint is_calling = False, has_jumped = False
# The last signal of this call, or 0.
cdef int received = 0
cdef pthread_t worker
cdef double called_at, noted_at
cdef object outer_hook


cdef double now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + 1e-9 * time.tv_nsec


cdef void note(int number) noexcept nogil:
    global has_jumped, interrupt_noted, jumps_blocked, noted_at, received
    if is_calling and not pthread_equal(pthread_self(), worker):
        pthread_kill(worker, number)
    elif not is_calling or (interrupt_noted and now() - noted_at > PATIENCE):
        has_jumped, jumps_blocked = True, 0
        jumping_handler(number)
    elif not interrupt_noted:
        # Not through cysignals, which also tells PARI, and PARI may then send it a second time.
        interrupt_noted, noted_at, received = number, now(), number
        jumps_blocked += 1
        PyErr_SetInterrupt()


cdef bint is_of_cysignals(void* handler) noexcept:
    global jumping_handler, other_handler
    cdef Dl_info own, theirs
    if handler != <void*>jumping_handler and handler != other_handler:
        if (dladdr(handler, &own) and dladdr(<void*>&interrupt_noted, &theirs)
                and own.dli_fbase == theirs.dli_fbase):
            jumping_handler = <Handler>handler
        else:
            other_handler = handler
    return handler != NULL and handler == <void*>jumping_handler


cdef int reclaim_sigint() except -1:
    """Give SIGINT back to cysignals, unless the user has a handler of their own.

    Jupyter's Python kernel sets Python's handler before each cell, and compiled loops never hear
    of what that receives.
    """
    cdef sigaction_t action
    sigaction(SIGINT, NULL, &action)
    if (is_of_cysignals(<void*>action.sa_handler)
            or threading.current_thread() is not threading.main_thread()
            or signal.getsignal(SIGINT) not in (signal.default_int_handler, python_check_interrupt)):
        return 0
    # Not by init_cysignals, which would replace the user's handlers for other signals too.
    for number in (SIGHUP, SIGALRM):
        sigaction(number, NULL, &action)
        if is_of_cysignals(<void*>action.sa_handler):
            signal.signal(SIGINT, python_check_interrupt)
            sigaction(SIGINT, &action, NULL)
            break
    return 0


cdef void install_handlers() noexcept:
    """Replace the handlers of cysignals. Those that a user has set do not jump, and stay."""
    cdef sigaction_t action
    cdef int i
    for i in range(2):
        sigaction(numbers[i], NULL, &action)
        if is_of_cysignals(<void*>action.sa_handler):
            outer_actions[i] = action
            action.sa_handler = note
            sigaction(numbers[i], &action, NULL)


cdef void restore_handlers() noexcept:
    cdef sigaction_t action
    cdef int i
    for i in range(2):
        sigaction(numbers[i], NULL, &action)
        if action.sa_handler == note:
            sigaction(numbers[i], &outer_actions[i], NULL)


def _repeat_dropped_interrupt(event):
    """Python drops an exception that falls in a finalizer, so send its signal again."""
    if issubclass(event.exc_type, KeyboardInterrupt):
        pthread_kill(worker, SIGALRM if issubclass(event.exc_type, AlarmInterrupt) else SIGINT)
    else:
        outer_hook(event)


cdef object _heeding_interrupts(function, tuple arguments, dict options):
    """Raise the interrupt that came, even if a bare ``except`` in Sage has swallowed it."""
    global interrupt_noted
    # One that came before the call has not blocked the jumps, and ``sig_on`` could send it again.
    sig_check()
    try:
        result = function(*arguments, **options)
    except Exception:
        if not received:
            raise
    if received:
        interrupt_noted = received
    sig_check()
    return result


def call(function, tuple arguments not None, dict options not None):
    """Call a function, with interrupts raised at safe points only."""
    global called_at, has_jumped, is_calling, jumps_blocked, last_error
    global outer_hook, received, worker
    if is_calling:
        return function(*arguments, **options)
    reclaim_sigint()
    cdef int blocked_before = jumps_blocked
    outer_hook, sys.unraisablehook = sys.unraisablehook, _repeat_dropped_interrupt
    worker, called_at, has_jumped, is_calling = pthread_self(), now(), False, True
    received = 0
    install_handlers()
    try:
        return _heeding_interrupts(function, arguments, options)
    except KeyboardInterrupt as interrupt:
        # While cysignals holds the error, Sage runs the garbage collector for each integer that it
        # frees, in case a jump has left it broken. That looks like a freeze.
        if not has_jumped and last_error == <PyObject*>interrupt:
            last_error = NULL
            Py_DECREF(interrupt)
        raise
    finally:
        restore_handlers()
        is_calling, jumps_blocked = False, blocked_before
        if sys.unraisablehook is _repeat_dropped_interrupt:
            sys.unraisablehook = outer_hook


def seconds_in_call():
    """Return for how long the outermost ``call`` has run, or 0 if there is none."""
    return now() - called_at if is_calling else 0.0
