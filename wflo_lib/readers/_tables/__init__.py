"""Reading the named columns of a CSV file or a workbook, as people save them."""
