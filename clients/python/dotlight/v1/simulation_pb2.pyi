from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
SIMULATED_FAULT_BROWN_OUT: SimulatedFault
SIMULATED_FAULT_COOL: SimulatedFault
SIMULATED_FAULT_CORRUPT: SimulatedFault
SIMULATED_FAULT_DELAY_TRANSFER: SimulatedFault
SIMULATED_FAULT_FREE_BUS: SimulatedFault
SIMULATED_FAULT_HANG_BUS: SimulatedFault
SIMULATED_FAULT_MEND_LED: SimulatedFault
SIMULATED_FAULT_MISREAD: SimulatedFault
SIMULATED_FAULT_OPEN_LED: SimulatedFault
SIMULATED_FAULT_OVERHEAT: SimulatedFault
SIMULATED_FAULT_PLUG_IN: SimulatedFault
SIMULATED_FAULT_REFUSE_TRANSFER: SimulatedFault
SIMULATED_FAULT_SHORT_LED: SimulatedFault
SIMULATED_FAULT_SLOW_BUS: SimulatedFault
SIMULATED_FAULT_UNPLUG: SimulatedFault
SIMULATED_FAULT_UNSPECIFIED: SimulatedFault

class SimulateFaultRequest(_message.Message):
    __slots__ = ["address", "chip", "delay_ms", "fault", "line", "sink", "value"]
    ADDRESS_FIELD_NUMBER: _ClassVar[int]
    CHIP_FIELD_NUMBER: _ClassVar[int]
    DELAY_MS_FIELD_NUMBER: _ClassVar[int]
    FAULT_FIELD_NUMBER: _ClassVar[int]
    LINE_FIELD_NUMBER: _ClassVar[int]
    SINK_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    address: int
    chip: str
    delay_ms: int
    fault: SimulatedFault
    line: int
    sink: int
    value: int
    def __init__(self, chip: _Optional[str] = ..., fault: _Optional[_Union[SimulatedFault, str]] = ..., line: _Optional[int] = ..., sink: _Optional[int] = ..., address: _Optional[int] = ..., value: _Optional[int] = ..., delay_ms: _Optional[int] = ...) -> None: ...

class SimulateFaultResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class SimulatedChip(_message.Message):
    __slots__ = ["animating", "current_ma", "enabled", "latches", "levels", "lines", "mode", "name", "peak_ma", "sinks", "tuning", "violations"]
    class TuningEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    ANIMATING_FIELD_NUMBER: _ClassVar[int]
    CURRENT_MA_FIELD_NUMBER: _ClassVar[int]
    ENABLED_FIELD_NUMBER: _ClassVar[int]
    LATCHES_FIELD_NUMBER: _ClassVar[int]
    LEVELS_FIELD_NUMBER: _ClassVar[int]
    LINES_FIELD_NUMBER: _ClassVar[int]
    MODE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PEAK_MA_FIELD_NUMBER: _ClassVar[int]
    SINKS_FIELD_NUMBER: _ClassVar[int]
    TUNING_FIELD_NUMBER: _ClassVar[int]
    VIOLATIONS_FIELD_NUMBER: _ClassVar[int]
    animating: bool
    current_ma: float
    enabled: bool
    latches: int
    levels: _containers.RepeatedScalarFieldContainer[int]
    lines: int
    mode: int
    name: str
    peak_ma: _containers.RepeatedScalarFieldContainer[float]
    sinks: int
    tuning: _containers.ScalarMap[str, str]
    violations: _containers.RepeatedCompositeFieldContainer[Violation]
    def __init__(self, name: _Optional[str] = ..., enabled: bool = ..., mode: _Optional[int] = ..., lines: _Optional[int] = ..., sinks: _Optional[int] = ..., latches: _Optional[int] = ..., levels: _Optional[_Iterable[int]] = ..., peak_ma: _Optional[_Iterable[float]] = ..., violations: _Optional[_Iterable[_Union[Violation, _Mapping]]] = ..., current_ma: _Optional[float] = ..., animating: bool = ..., tuning: _Optional[_Mapping[str, str]] = ...) -> None: ...

class Violation(_message.Message):
    __slots__ = ["count", "rule"]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    count: int
    rule: str
    def __init__(self, rule: _Optional[str] = ..., count: _Optional[int] = ...) -> None: ...

class SimulatedFault(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
