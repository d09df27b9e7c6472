"""Moved to `refca.files.layouts.titles`."""

from refca.files.layouts.titles import drop as drop
from refca.files.layouts.titles import filled as filled
from refca.files.layouts.titles import is_one_short as is_one_short
from refca.files.layouts.titles import is_prose as is_prose
from refca.files.layouts.titles import is_remark as is_remark
from refca.files.layouts.titles import square_off as square_off
from refca.files.layouts.titles import unframe as unframe
