from .schema import (
    ChannelTable as ChannelTable,
    CompositionColumns as CompositionColumns,
    MixtureTable as MixtureTable,
    RigFile as RigFile,
    TimeTable as TimeTable,
    WindowTable as WindowTable,
    read_rig as read_rig,
)
from .values import Moment as Moment, is_gauge as is_gauge
