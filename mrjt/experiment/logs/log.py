"""What `read_log` returns."""

from mrjt.tables import Column, Table as Log

__all__ = ["Column", "Log"]
