from dotlight.v1 import status_pb2 as _status_pb2
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
EVENT_KIND_BRIGHTNESS: EventKind
EVENT_KIND_CHIP_STATE: EventKind
EVENT_KIND_FAULT_CLEARED: EventKind
EVENT_KIND_FAULT_FOUND: EventKind
EVENT_KIND_LIGHT: EventKind
EVENT_KIND_PROBLEM: EventKind
EVENT_KIND_RELOADED: EventKind
EVENT_KIND_SCENE: EventKind
EVENT_KIND_SELF_TEST: EventKind
EVENT_KIND_SOUND: EventKind
EVENT_KIND_SOURCE_LIVE: EventKind
EVENT_KIND_SOURCE_LOST: EventKind
EVENT_KIND_UNSPECIFIED: EventKind

class Event(_message.Message):
    __slots__ = ["description", "fault", "kind", "subject"]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    FAULT_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    SUBJECT_FIELD_NUMBER: _ClassVar[int]
    description: str
    fault: _status_pb2.Fault
    kind: EventKind
    subject: str
    def __init__(self, kind: _Optional[_Union[EventKind, str]] = ..., subject: _Optional[str] = ..., description: _Optional[str] = ..., fault: _Optional[_Union[_status_pb2.Fault, _Mapping]] = ...) -> None: ...

class EventKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
