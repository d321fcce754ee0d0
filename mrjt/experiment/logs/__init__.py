"""A rig's log, which is any table that `mrjt.tables` reads."""

from mrjt.experiment.logs.log import Column, Log
from mrjt.experiment.logs.reader import read_log

__all__ = ["Column", "Log", "read_log"]
