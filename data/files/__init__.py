"""Reads a series from a file as people save it, says what it did, and refuses to guess where two readings differ.

`dataset` leads through these steps:

    content              bytes, unpacked and decoded
    text, sheets         cells of text, from any format
    table                named columns without titles and footers, told apart by pattern and header
    ids, wide            one series out of a long or a wide table
    finder               the time, read by dates, codes, hours and parts
    numbers              the values
    timeline             rows in order on their calendar, without gaps
    summary              the line that tells what was read
"""
