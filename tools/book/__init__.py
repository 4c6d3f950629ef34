"""The workbook as a web site that needs no Python and fetches nothing: ``python run.py book [FOLDER]``.

`frames` runs the chapters and records what their controls show. `pages` lays out the site's source, and Sphinx
turns that into HTML with the settings of `conf` and the equations of `equations`.
"""
