"""Read the named columns of a CSV file or a workbook, as people save them.

A caller lists the `columns` that it needs in a `TableSpec`, and `table.read_table` does the rest:

1. `rows` splits the file into cells, in each way that might be right.
2. `header` finds the row of names and any row of units; `headings` understands each cell of them,
   with the help of `prices`.
3. `choice` decides between headings that could be the same column.
4. `body` drops comments and totals, and converts the other rows with `numerals` and `angles`.
"""
