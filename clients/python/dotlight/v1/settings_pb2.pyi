from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf import wrappers_pb2 as _wrappers_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ConfigProblem(_message.Message):
    __slots__ = ["line", "message", "warning"]
    LINE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    WARNING_FIELD_NUMBER: _ClassVar[int]
    line: int
    message: str
    warning: bool
    def __init__(self, line: _Optional[int] = ..., message: _Optional[str] = ..., warning: bool = ...) -> None: ...

class ConfigTable(_message.Message):
    __slots__ = ["name", "text"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    name: str
    text: str
    def __init__(self, name: _Optional[str] = ..., text: _Optional[str] = ...) -> None: ...

class FindChipsRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class FindChipsResponse(_message.Message):
    __slots__ = ["chips", "notes"]
    CHIPS_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    chips: _containers.RepeatedCompositeFieldContainer[FoundChip]
    notes: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, chips: _Optional[_Iterable[_Union[FoundChip, _Mapping]]] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

class FoundChip(_message.Message):
    __slots__ = ["address", "device", "i2c_address", "parts", "speed_hz"]
    ADDRESS_FIELD_NUMBER: _ClassVar[int]
    DEVICE_FIELD_NUMBER: _ClassVar[int]
    I2C_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    PARTS_FIELD_NUMBER: _ClassVar[int]
    SPEED_HZ_FIELD_NUMBER: _ClassVar[int]
    address: _wrappers_pb2.UInt32Value
    device: str
    i2c_address: int
    parts: _containers.RepeatedScalarFieldContainer[str]
    speed_hz: int
    def __init__(self, device: _Optional[str] = ..., i2c_address: _Optional[int] = ..., address: _Optional[_Union[_wrappers_pb2.UInt32Value, _Mapping]] = ..., speed_hz: _Optional[int] = ..., parts: _Optional[_Iterable[str]] = ...) -> None: ...

class GetConfigRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetConfigResponse(_message.Message):
    __slots__ = ["gpio_chips", "revision", "tables", "text"]
    GPIO_CHIPS_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    TABLES_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    gpio_chips: _containers.RepeatedScalarFieldContainer[str]
    revision: str
    tables: _containers.RepeatedCompositeFieldContainer[ConfigTable]
    text: str
    def __init__(self, text: _Optional[str] = ..., revision: _Optional[str] = ..., tables: _Optional[_Iterable[_Union[ConfigTable, _Mapping]]] = ..., gpio_chips: _Optional[_Iterable[str]] = ...) -> None: ...

class GetLogRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetLogResponse(_message.Message):
    __slots__ = ["entries"]
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    entries: _containers.RepeatedCompositeFieldContainer[LogEntry]
    def __init__(self, entries: _Optional[_Iterable[_Union[LogEntry, _Mapping]]] = ...) -> None: ...

class LogEntry(_message.Message):
    __slots__ = ["level", "text", "time"]
    LEVEL_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    level: str
    text: str
    time: _timestamp_pb2.Timestamp
    def __init__(self, time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., level: _Optional[str] = ..., text: _Optional[str] = ...) -> None: ...

class SaveConfigRequest(_message.Message):
    __slots__ = ["check_only", "revision", "tables", "text"]
    CHECK_ONLY_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    TABLES_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    check_only: bool
    revision: str
    tables: _containers.RepeatedCompositeFieldContainer[ConfigTable]
    text: str
    def __init__(self, text: _Optional[str] = ..., revision: _Optional[str] = ..., tables: _Optional[_Iterable[_Union[ConfigTable, _Mapping]]] = ..., check_only: bool = ...) -> None: ...

class SaveConfigResponse(_message.Message):
    __slots__ = ["problems", "raises_current", "revision"]
    PROBLEMS_FIELD_NUMBER: _ClassVar[int]
    RAISES_CURRENT_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    problems: _containers.RepeatedCompositeFieldContainer[ConfigProblem]
    raises_current: bool
    revision: str
    def __init__(self, problems: _Optional[_Iterable[_Union[ConfigProblem, _Mapping]]] = ..., raises_current: bool = ..., revision: _Optional[str] = ...) -> None: ...
