"""Reads a series from a file as people save it, says what it did, and refuses to guess where two readings differ.

`dataset` leads through these steps, which share the types in `sheet`, `column`, `cells` and `time_column`:

    decode                        unpacks the bytes and decodes them
    delimited, workbook, frames   give the cells of a text file, an xlsx file or a Parquet file, as text
    table                         finds the named columns, with the help of `header` and `row_pattern`
    reshape                       takes one series out of a long or a wide table
    time_finder                   finds the time, which `time_readings`, `time_parts` and `time_of_day` parse
    numbers                       parses the values
    timeline                      sorts the rows, merges duplicates and fills gaps

The spellings of dates are listed in `data/dates/spellings.py` and `data/dates/numeric.py`.
"""
