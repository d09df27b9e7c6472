"""The engine words its messages through `messages`, and does not behave otherwise in a command."""

import re
from pathlib import Path

import refca.core


def test_only_messages_asks_whether_a_command_is_running():
    asks = re.compile(r"\b(COMMAND|for_command|argv|argparse)\b")
    files = Path(refca.core.__file__).parent.rglob("*.py")
    assert [x.name for x in files if asks.search(x.read_text(encoding="utf-8"))] == ["messages.py"]
