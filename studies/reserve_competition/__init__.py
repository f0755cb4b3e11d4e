"""Wieschhaus and Weigt's firms, competing in quantities for spot energy and reserve."""
