"""Interrupts stop every call, and leave the process and the objects sound."""

import ctypes
import gc
import inspect
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial
from operator import methodcaller

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from cysignals.pysignals import changesignal
from cysignals.signals import python_check_interrupt

import sage_farey
from sage_farey import NormalizedFareySymbol
from sage_farey.kernel.signals import call
from sage_farey.support import interrupts
from sage_farey.support.interrupts import interruptible
from tests.sage_names import Gamma0, Integer, pari
from tests.samples import PROJECT
from tests.soak import KINDS


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], cwd=PROJECT, capture_output=True, text=True)


@pytest.mark.slow
def test_soak(request):
    result = python("-m", "tests.soak", "2000" if request.config.getoption("--all-rows") else "25")
    assert result.returncode == 0, result.stdout + result.stderr
    assert result.stdout.splitlines() == list(KINDS)


@pytest.mark.skipif(sys.platform != "linux", reason="sends a signal to one thread")
def test_a_signal_that_reaches_an_idle_thread():
    program = """
import subprocess, threading
from sage_farey.support.interrupts import interruptible
from cysignals.alarm import AlarmInterrupt
from sage.matrix.constructor import matrix
idle = threading.Thread(target=threading.Event().wait, daemon=True)
idle.start()
large = matrix(120, 120, lambda i, j: (i + j + 2) ** 200)

@interruptible
def work():
    subprocess.Popen(f"sleep 0.2; kill -ALRM {idle.native_id}", shell=True)
    for _ in range(10**4):
        large * large

for _ in range(3):
    try:
        work()
    except AlarmInterrupt:
        print("stopped")
"""
    result = python("-c", program)
    assert (result.returncode, result.stdout) == (0, "stopped\n" * 3), result.stderr


@pytest.mark.slow
def test_interrupts_during_the_first_picture():
    program = """
from sage_farey import belyi_map
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
f = belyi_map("(1,2,3)", "(1,2)")
for step in range(12):
    try:
        alarm(0.02 * 1.3**step)
        f.plot()
        cancel_alarm()
    except AlarmInterrupt:
        pass
print(f.plot())
"""
    result = python("-c", program)
    assert "Graphics object" in result.stdout, result.stderr


def test_an_interrupt_that_is_waiting_comes_before_the_call():
    # Python is slow to heed a signal that another thread took. Here no Python code runs to heed it.
    ran = []
    send = partial(getattr(ctypes.CDLL(None), "raise"), int(signal.SIGALRM))
    with pytest.raises(AlarmInterrupt):
        list(map(methodcaller("__call__"), [send, partial(call, ran.append, (1,), {})]))
    assert not ran


def test_an_interrupt_that_falls_in_a_finalizer_is_not_lost():
    class Slow:
        def __del__(self):
            alarm(0.01)
            time.sleep(5)

    @interruptible
    def work():
        Slow()
        time.sleep(1)

    with pytest.raises(AlarmInterrupt):
        work()


@pytest.mark.parametrize("afterwards", [int, lambda: 1 / 0])
def test_an_interrupt_that_a_library_swallows_is_not_lost(afterwards):
    @interruptible
    def work():
        with suppress(BaseException):
            alarm(0.001)
            time.sleep(1)
        return afterwards()

    with pytest.raises(AlarmInterrupt):
        work()


def test_an_interrupt_waits_for_an_uninterrupted_call():
    done = []

    def work():
        signal.raise_signal(signal.SIGALRM)
        time.sleep(0.01)
        done.append(True)

    with pytest.raises(AlarmInterrupt):
        interruptible(interrupts.uninterrupted)(work)
    assert done


def test_no_alarm_is_lost_while_gap_holds_the_timer():
    @interruptible
    def work(seconds):
        alarm(seconds)
        deadline = time.monotonic() + 5
        while time.monotonic() < deadline:
            interrupts.gap_call(int)

    for step in range(300):
        with pytest.raises(AlarmInterrupt):
            work(1e-4 + 7e-6 * step)


def test_pari_does_not_send_an_interrupt_twice():
    @interruptible
    def work():
        held_by_the_traceback = pari(11).mspolygon()
        held_by_the_traceback[0][0] = 1
        alarm(0.001)
        time.sleep(1)

    stops = 0
    for _ in range(5):
        try:
            try:
                work()
            except AlarmInterrupt:
                stops += 1
                time.sleep(0.01)
        except AlarmInterrupt:
            stops += 1
    assert stops == 5


def test_sage_does_not_crawl_while_the_error_is_held():
    @interruptible
    def work():
        alarm(0.001)
        time.sleep(1)

    with pytest.raises(AlarmInterrupt) as held:
        work()
    collections = gc.get_stats()[2]["collections"]
    assert sum(map(Integer, range(20))) == 190 and held.value
    assert gc.get_stats()[2]["collections"] <= collections + 1


def test_a_second_interrupt_stops_a_library_at_once():
    @interruptible
    def work():
        signal.setitimer(signal.ITIMER_REAL, 0.05, 0.6)
        pari("while(1, )")

    try:
        with pytest.raises(AlarmInterrupt):
            work()
    finally:
        cancel_alarm()


def test_every_public_method_is_safe():
    symbol = NormalizedFareySymbol(Gamma0(11))
    homology, divisors = symbol.homology(), symbol.divisor_module()
    things = [symbol, sage_farey.FareySubgroup(symbol), homology, homology.gen(0), divisors]
    things += [
        homology.submodule([]),
        homology.hom(homology.basis()),
        divisors.hom(2),
        divisors.hom(2).gen(0),
    ]
    curve = sage_farey.ModularCurve("X0(11)")
    factor = curve.decomposition()[0]
    things += [curve, factor, factor.optimal_quotient(), homology.atkin_lehner_quotient()]
    things += [curve.jacobian(), curve.jacobian().cuspidal_subgroup()]
    things += [curve.atkin_lehner_quotient().homology()]
    for space in (curve.modular_forms(), curve.modular_forms(2, 10)):
        things += [space, space.cuspidal_submodule(), space.gen(0)]
    checked = 0
    for base in {base for thing in things for base in type(thing).__mro__}:
        if base.__module__.startswith("sage_farey"):
            for name, member in vars(base).items():
                member = getattr(member, "__func__", member)
                if inspect.isfunction(member) and not name.startswith("_"):
                    assert member.__code__.co_name.startswith("<call of"), (base, name)
                    checked += 1
    assert checked > 120


def test_no_process_is_started():
    program = """
import sys
from tests.soak import KINDS, FareySubgroup, Gamma0, N, frobenius_basis
def refuse(event, _):
    if event in ("os.fork", "os.forkpty", "os.posix_spawn", "subprocess.Popen"):
        raise SystemExit(event)
sys.addaudithook(refuse)
frobenius_basis(N(Gamma0(431)).homology())
list(FareySubgroup(Gamma0(600)).surgroups())
for make, work in (KINDS[kind] for kind in ("factors", "forms", "blocks")):
    work(make())
"""
    result = python("-c", program)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("handler", [signal.default_int_handler, python_check_interrupt])
def test_ctrl_c_is_taken_back_from_python(handler):
    signal.signal(signal.SIGINT, handler)
    curve, stops = sage_farey.ModularCurve("X0(389)"), []
    try:
        alarm(0.2)
        curve.count_points(10000019)
    except KeyboardInterrupt as stop:
        stops.append(type(stop))
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
        curve.genus()
    trace = pari.mftraceform([389, 2]).mfcoef(2)
    assert stops == [AlarmInterrupt] and curve.count_points(2) == 3 - trace


def test_the_handlers_of_the_user_stay():
    heard = []
    with changesignal(signal.SIGINT, lambda *_: heard.append("mine")):
        interruptible(lambda: signal.raise_signal(signal.SIGINT))()
    with changesignal(signal.SIGALRM, lambda *_: heard.append("mine too")):
        signal.signal(signal.SIGINT, signal.default_int_handler)
        interruptible(lambda: signal.raise_signal(signal.SIGALRM))()
    assert heard == ["mine", "mine too"]


def interrupt(work, seconds):
    """Repeat some work until an alarm stops it."""
    try:
        with pytest.raises(AlarmInterrupt):
            alarm(seconds)
            deadline = time.monotonic() + 20
            while time.monotonic() < deadline:
                work()
    finally:
        cancel_alarm()


@pytest.mark.parametrize(
    "work",
    [
        lambda symbol: symbol.vertices(),
        lambda symbol: [symbol.vertex(i) for i in (900, 17, 600)],
        lambda symbol: symbol.gluing_matrices(),
        lambda symbol: symbol.word_problem([1, 0, 4001, 1]),
        lambda symbol: symbol.homology().path(0, "2/7"),
        lambda symbol: symbol.normalize(),
    ],
)
def test_an_interrupt_leaves_the_symbol_usable(work):
    expected = work(NormalizedFareySymbol(Gamma0(4001)))
    symbol = NormalizedFareySymbol(Gamma0(4001))
    for seconds in (0.001, 0.003, 0.01):
        interrupt(lambda: work(symbol), seconds)
    assert work(symbol) == expected
