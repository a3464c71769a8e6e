from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

BUS_TYPE_I2C: BusType
BUS_TYPE_SPI: BusType
BUS_TYPE_UNSPECIFIED: BusType
CHIP_STATE_OFFLINE: ChipState
CHIP_STATE_OK: ChipState
CHIP_STATE_OVERHEATED: ChipState
CHIP_STATE_STANDBY: ChipState
CHIP_STATE_STARTING: ChipState
CHIP_STATE_UNSPECIFIED: ChipState
DESCRIPTOR: _descriptor.FileDescriptor
FAULT_KIND_OPEN: FaultKind
FAULT_KIND_SHORT: FaultKind
FAULT_KIND_UNSPECIFIED: FaultKind

class BusStatus(_message.Message):
    __slots__ = ["failures", "load", "measured_speed_hz", "name", "slow", "speed_hz", "type"]
    FAILURES_FIELD_NUMBER: _ClassVar[int]
    LOAD_FIELD_NUMBER: _ClassVar[int]
    MEASURED_SPEED_HZ_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SLOW_FIELD_NUMBER: _ClassVar[int]
    SPEED_HZ_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    failures: int
    load: float
    measured_speed_hz: int
    name: str
    slow: bool
    speed_hz: int
    type: BusType
    def __init__(self, name: _Optional[str] = ..., type: _Optional[_Union[BusType, str]] = ..., speed_hz: _Optional[int] = ..., load: _Optional[float] = ..., failures: _Optional[int] = ..., measured_speed_hz: _Optional[int] = ..., slow: bool = ...) -> None: ...

class ChipStatus(_message.Message):
    __slots__ = ["bus", "depth", "error", "failures", "faults", "healthy_dots", "name", "part", "peak_current_ma", "power", "recoveries", "state", "unknown_dots"]
    BUS_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    FAILURES_FIELD_NUMBER: _ClassVar[int]
    FAULTS_FIELD_NUMBER: _ClassVar[int]
    HEALTHY_DOTS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PART_FIELD_NUMBER: _ClassVar[int]
    PEAK_CURRENT_MA_FIELD_NUMBER: _ClassVar[int]
    POWER_FIELD_NUMBER: _ClassVar[int]
    RECOVERIES_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    UNKNOWN_DOTS_FIELD_NUMBER: _ClassVar[int]
    bus: str
    depth: int
    error: str
    failures: int
    faults: _containers.RepeatedCompositeFieldContainer[Fault]
    healthy_dots: int
    name: str
    part: str
    peak_current_ma: _containers.RepeatedScalarFieldContainer[float]
    power: Power
    recoveries: int
    state: ChipState
    unknown_dots: int
    def __init__(self, name: _Optional[str] = ..., state: _Optional[_Union[ChipState, str]] = ..., part: _Optional[str] = ..., bus: _Optional[str] = ..., depth: _Optional[int] = ..., peak_current_ma: _Optional[_Iterable[float]] = ..., failures: _Optional[int] = ..., error: _Optional[str] = ..., faults: _Optional[_Iterable[_Union[Fault, _Mapping]]] = ..., healthy_dots: _Optional[int] = ..., unknown_dots: _Optional[int] = ..., recoveries: _Optional[int] = ..., power: _Optional[_Union[Power, _Mapping]] = ...) -> None: ...

class DotPixel(_message.Message):
    __slots__ = ["color", "x", "y"]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    color: str
    x: int
    y: int
    def __init__(self, x: _Optional[int] = ..., y: _Optional[int] = ..., color: _Optional[str] = ...) -> None: ...

class Fault(_message.Message):
    __slots__ = ["kind", "led", "line", "pixel", "sink"]
    KIND_FIELD_NUMBER: _ClassVar[int]
    LED_FIELD_NUMBER: _ClassVar[int]
    LINE_FIELD_NUMBER: _ClassVar[int]
    PIXEL_FIELD_NUMBER: _ClassVar[int]
    SINK_FIELD_NUMBER: _ClassVar[int]
    kind: FaultKind
    led: str
    line: int
    pixel: DotPixel
    sink: int
    def __init__(self, line: _Optional[int] = ..., sink: _Optional[int] = ..., kind: _Optional[_Union[FaultKind, str]] = ..., pixel: _Optional[_Union[DotPixel, _Mapping]] = ..., led: _Optional[str] = ...) -> None: ...

class FrameStatus(_message.Message):
    __slots__ = ["dropped", "latched", "late", "lateness", "max_lateness_ms", "rate", "realtime", "skipped", "target_rate", "total_lateness_s", "vsync_error", "withheld"]
    DROPPED_FIELD_NUMBER: _ClassVar[int]
    LATCHED_FIELD_NUMBER: _ClassVar[int]
    LATENESS_FIELD_NUMBER: _ClassVar[int]
    LATE_FIELD_NUMBER: _ClassVar[int]
    MAX_LATENESS_MS_FIELD_NUMBER: _ClassVar[int]
    RATE_FIELD_NUMBER: _ClassVar[int]
    REALTIME_FIELD_NUMBER: _ClassVar[int]
    SKIPPED_FIELD_NUMBER: _ClassVar[int]
    TARGET_RATE_FIELD_NUMBER: _ClassVar[int]
    TOTAL_LATENESS_S_FIELD_NUMBER: _ClassVar[int]
    VSYNC_ERROR_FIELD_NUMBER: _ClassVar[int]
    WITHHELD_FIELD_NUMBER: _ClassVar[int]
    dropped: int
    latched: int
    late: int
    lateness: _containers.RepeatedCompositeFieldContainer[LatenessBucket]
    max_lateness_ms: float
    rate: float
    realtime: bool
    skipped: int
    target_rate: float
    total_lateness_s: float
    vsync_error: str
    withheld: int
    def __init__(self, target_rate: _Optional[float] = ..., rate: _Optional[float] = ..., latched: _Optional[int] = ..., late: _Optional[int] = ..., skipped: _Optional[int] = ..., max_lateness_ms: _Optional[float] = ..., realtime: bool = ..., vsync_error: _Optional[str] = ..., lateness: _Optional[_Iterable[_Union[LatenessBucket, _Mapping]]] = ..., total_lateness_s: _Optional[float] = ..., dropped: _Optional[int] = ..., withheld: _Optional[int] = ...) -> None: ...

class LatenessBucket(_message.Message):
    __slots__ = ["frames", "up_to_s"]
    FRAMES_FIELD_NUMBER: _ClassVar[int]
    UP_TO_S_FIELD_NUMBER: _ClassVar[int]
    frames: int
    up_to_s: float
    def __init__(self, up_to_s: _Optional[float] = ..., frames: _Optional[int] = ...) -> None: ...

class Power(_message.Message):
    __slots__ = ["budget_ma", "current_ma", "reserved_ma", "wanted_ma"]
    BUDGET_MA_FIELD_NUMBER: _ClassVar[int]
    CURRENT_MA_FIELD_NUMBER: _ClassVar[int]
    RESERVED_MA_FIELD_NUMBER: _ClassVar[int]
    WANTED_MA_FIELD_NUMBER: _ClassVar[int]
    budget_ma: float
    current_ma: float
    reserved_ma: float
    wanted_ma: float
    def __init__(self, current_ma: _Optional[float] = ..., wanted_ma: _Optional[float] = ..., budget_ma: _Optional[float] = ..., reserved_ma: _Optional[float] = ...) -> None: ...

class SourceStatus(_message.Message):
    __slots__ = ["dropped", "frames", "live", "name", "priority", "shown"]
    DROPPED_FIELD_NUMBER: _ClassVar[int]
    FRAMES_FIELD_NUMBER: _ClassVar[int]
    LIVE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PRIORITY_FIELD_NUMBER: _ClassVar[int]
    SHOWN_FIELD_NUMBER: _ClassVar[int]
    dropped: int
    frames: int
    live: bool
    name: str
    priority: int
    shown: bool
    def __init__(self, name: _Optional[str] = ..., priority: _Optional[int] = ..., live: bool = ..., shown: bool = ..., frames: _Optional[int] = ..., dropped: _Optional[int] = ...) -> None: ...

class BusType(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class ChipState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class FaultKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
