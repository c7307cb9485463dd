"""The stop button and alarms, in Jupyter's Python kernel."""

import sys
import time
from pathlib import Path

import pytest

import sage_farey

jupyter_client = pytest.importorskip("jupyter_client")
pytest.importorskip("ipykernel")

# These take far longer than a test waits. The second never returns to Python code by itself.
LONG = "ModularCurve('X0(5077)').count_points(10000019)"
COMPILED = "call(coarser_actions, (action, int), {})"
PREPARATION = """
import time
from sage_farey import ModularCurve
from sage_farey.kernel.blocks import coarser_actions
from sage_farey.kernel.signals import call
action = ModularCurve('X0(1000003)')._kind.action
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Return a function that runs a cell, and gives its text and the name of its error."""
    manager = jupyter_client.KernelManager(
        transport="ipc", ip=str(tmp_path_factory.mktemp("k") / "s")
    )
    manager.kernel_spec.argv = [sys.executable, "-m", "ipykernel", "-f", "{connection_file}"]
    manager.start_kernel(cwd=Path(sage_farey.__file__).parents[1])
    client = manager.client()
    client.start_channels()

    def run_cell(code):
        lines = []

        def listen(message):
            if message["msg_type"] == "stream":
                lines.append(message["content"]["text"])
                if "press now" in lines[-1]:
                    time.sleep(1.5)
                    manager.interrupt_kernel()

        reply = client.execute_interactive(
            code, timeout=120, output_hook=listen, stop_on_error=False
        )
        return "".join(lines), reply["content"].get("ename")

    try:
        client.wait_for_ready(timeout=120)
        assert run_cell(PREPARATION)[1] is None
        yield run_cell
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


@pytest.mark.parametrize("work", [LONG, COMPILED], ids=["points", "compiled"])
def test_the_stop_button(run, work):
    # The kernel's other thread must send the text before a compiled loop takes Python's lock.
    assert run(f"print('press now', flush=True); time.sleep(0.5); {work}")[1] == "KeyboardInterrupt"
    assert run("print(ModularCurve('X0(11)').count_points(2))") == ("5\n", None)


def test_an_alarm_is_raised_once(run):
    assert run(f"from cysignals.alarm import alarm; alarm(1); {LONG}")[1] == "AlarmInterrupt"
    assert run("print(ModularCurve('X0(11)').count_points(2))") == ("5\n", None)
