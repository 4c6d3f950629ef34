"""Reliability and LRFD of retaining structures: the package behind the twlib workbook.

Import the layer you need: ``from twlib import lrfd, published, reliability as rel, twall``.
"""

__version__ = "0.2.0"
