"""Turn the bytes of a file into a grid of cells: text, workbooks, SPSS, Stata and Parquet.

These modules know nothing of what the cells mean; that is the job of `refca.files.layouts`.
"""
