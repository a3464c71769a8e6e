from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
SOUND_STATE_HEARING: SoundState
SOUND_STATE_LOST: SoundState
SOUND_STATE_SILENT: SoundState
SOUND_STATE_UNSPECIFIED: SoundState

class GetSoundRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetSoundResponse(_message.Message):
    __slots__ = ["bands", "beat", "beats", "status", "volume"]
    BANDS_FIELD_NUMBER: _ClassVar[int]
    BEATS_FIELD_NUMBER: _ClassVar[int]
    BEAT_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    VOLUME_FIELD_NUMBER: _ClassVar[int]
    bands: _containers.RepeatedScalarFieldContainer[float]
    beat: float
    beats: int
    status: SoundStatus
    volume: float
    def __init__(self, status: _Optional[_Union[SoundStatus, _Mapping]] = ..., volume: _Optional[float] = ..., bands: _Optional[_Iterable[float]] = ..., beat: _Optional[float] = ..., beats: _Optional[int] = ...) -> None: ...

class SoundStatus(_message.Message):
    __slots__ = ["problem", "source", "state"]
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    problem: str
    source: str
    state: SoundState
    def __init__(self, state: _Optional[_Union[SoundState, str]] = ..., source: _Optional[str] = ..., problem: _Optional[str] = ...) -> None: ...

class SoundState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
