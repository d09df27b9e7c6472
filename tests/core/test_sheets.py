import numpy as np
import pytest

from refca.core.sheets import P_VALUE, Sheet, printable


@pytest.mark.parametrize("word", ["می\u200cروم", "क्\u200dष", "10\xa0000", "東\u3000京"])
def test_a_word_is_shown_as_typed(word):
    assert printable(word) == word


@pytest.mark.parametrize("sign", "\x1b\x9b\r\x7f\u202e\u2066\u200f\u061c\u2028\udcff\uffff")
def test_what_could_steer_a_terminal_is_spelled_out(sign):
    assert printable(f"a{sign}b").isascii() and printable(sign).startswith("\\")


def test_a_joiner_is_part_of_its_word_in_a_message_too():
    word = "می\u200cروم"
    assert printable(f"row {word!r}") == f"row '{word}'"
    assert printable(r"C:\u200c") == r"C:\u200c"


def test_a_joiner_takes_no_place():
    text = Sheet("", ["a\u200cb", "cd"], ["x"], np.ones((2, 1)), ".0f").text()
    assert text.endswith("\na\u200cb  1\ncd  1")


def test_no_p_is_shown_as_zero():
    values = np.array([[0.07491, 1e-4, 4.9e-5, 1.5e-98, 0, np.nan]])
    line = Sheet("", ["p"], list("abcdef"), values, P_VALUE).text().splitlines()[-1]
    assert line.split()[1:] == ["0.0749", "0.0001", "4.9e-05", "1.5e-98", "<1e-300", "-"]
