from .schema import (
    ChannelTable as ChannelTable,
    CompositionColumns as CompositionColumns,
    MixtureTable as MixtureTable,
    OneLogTable as OneLogTable,
    RigFile as RigFile,
    SampleTable as SampleTable,
    TimeTable as TimeTable,
    WindowTable as WindowTable,
    read_rig as read_rig,
)
from .values import Moment as Moment, is_gauge as is_gauge
