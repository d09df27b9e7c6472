"""Every guess about what a row or column means, shared by files and data frames.

These modules take plain arrays and texts, so that `refca.core.data` and `refca.files` can both
call them.
"""
