"""`wflo mark`: a class's layouts, scored and ranked.

`submissions` lists the files, `safe_reading` reads each, `contest` holds the rules, `marks` scores
and ranks by them, `copies` compares the layouts, `page` makes the leaderboard, and `folder` writes
it beside the table. An `entry.Entry` carries one file through all of these.
"""
