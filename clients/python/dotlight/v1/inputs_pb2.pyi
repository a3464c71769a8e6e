from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
EXPORT_FORMAT_GDTF: ExportFormat
EXPORT_FORMAT_QLCPLUS: ExportFormat
EXPORT_FORMAT_UNSPECIFIED: ExportFormat
EXPORT_FORMAT_XLIGHTS: ExportFormat
PATCH_KIND_CONTROL: PatchKind
PATCH_KIND_DOTS: PatchKind
PATCH_KIND_PIXELS: PatchKind
PATCH_KIND_UNSPECIFIED: PatchKind

class ExportPatchRequest(_message.Message):
    __slots__ = ["address", "format", "input"]
    ADDRESS_FIELD_NUMBER: _ClassVar[int]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    INPUT_FIELD_NUMBER: _ClassVar[int]
    address: str
    format: ExportFormat
    input: str
    def __init__(self, format: _Optional[_Union[ExportFormat, str]] = ..., input: _Optional[str] = ..., address: _Optional[str] = ...) -> None: ...

class ExportPatchResponse(_message.Message):
    __slots__ = ["files", "notes"]
    FILES_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    files: _containers.RepeatedCompositeFieldContainer[ExportedFile]
    notes: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, files: _Optional[_Iterable[_Union[ExportedFile, _Mapping]]] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

class ExportedFile(_message.Message):
    __slots__ = ["data", "name"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    name: str
    def __init__(self, name: _Optional[str] = ..., data: _Optional[bytes] = ...) -> None: ...

class GetPatchRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetPatchResponse(_message.Message):
    __slots__ = ["rows"]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    rows: _containers.RepeatedCompositeFieldContainer[PatchRow]
    def __init__(self, rows: _Optional[_Iterable[_Union[PatchRow, _Mapping]]] = ...) -> None: ...

class InputStatus(_message.Message):
    __slots__ = ["ignored", "incomplete_frames", "kernel_dropped", "malformed", "name", "out_of_order", "over_limit", "packets", "problem", "rdm", "receive_buffer_bytes", "refused", "senders", "universes", "unpatched", "unpatched_offsets", "unpatched_universes"]
    IGNORED_FIELD_NUMBER: _ClassVar[int]
    INCOMPLETE_FRAMES_FIELD_NUMBER: _ClassVar[int]
    KERNEL_DROPPED_FIELD_NUMBER: _ClassVar[int]
    MALFORMED_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    OUT_OF_ORDER_FIELD_NUMBER: _ClassVar[int]
    OVER_LIMIT_FIELD_NUMBER: _ClassVar[int]
    PACKETS_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    RDM_FIELD_NUMBER: _ClassVar[int]
    RECEIVE_BUFFER_BYTES_FIELD_NUMBER: _ClassVar[int]
    REFUSED_FIELD_NUMBER: _ClassVar[int]
    SENDERS_FIELD_NUMBER: _ClassVar[int]
    UNIVERSES_FIELD_NUMBER: _ClassVar[int]
    UNPATCHED_FIELD_NUMBER: _ClassVar[int]
    UNPATCHED_OFFSETS_FIELD_NUMBER: _ClassVar[int]
    UNPATCHED_UNIVERSES_FIELD_NUMBER: _ClassVar[int]
    ignored: int
    incomplete_frames: int
    kernel_dropped: int
    malformed: int
    name: str
    out_of_order: int
    over_limit: int
    packets: int
    problem: str
    rdm: RdmStatus
    receive_buffer_bytes: int
    refused: int
    senders: _containers.RepeatedCompositeFieldContainer[SenderStatus]
    universes: _containers.RepeatedScalarFieldContainer[int]
    unpatched: int
    unpatched_offsets: _containers.RepeatedScalarFieldContainer[int]
    unpatched_universes: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, name: _Optional[str] = ..., universes: _Optional[_Iterable[int]] = ..., problem: _Optional[str] = ..., packets: _Optional[int] = ..., malformed: _Optional[int] = ..., ignored: _Optional[int] = ..., out_of_order: _Optional[int] = ..., unpatched: _Optional[int] = ..., unpatched_universes: _Optional[_Iterable[int]] = ..., unpatched_offsets: _Optional[_Iterable[int]] = ..., refused: _Optional[int] = ..., over_limit: _Optional[int] = ..., senders: _Optional[_Iterable[_Union[SenderStatus, _Mapping]]] = ..., kernel_dropped: _Optional[int] = ..., incomplete_frames: _Optional[int] = ..., receive_buffer_bytes: _Optional[int] = ..., rdm: _Optional[_Union[RdmStatus, _Mapping]] = ...) -> None: ...

class PatchRow(_message.Message):
    __slots__ = ["channels", "depth", "description", "first", "first_channel", "input", "kind", "last", "offset", "order", "target", "universe"]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    FIRST_CHANNEL_FIELD_NUMBER: _ClassVar[int]
    FIRST_FIELD_NUMBER: _ClassVar[int]
    INPUT_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    LAST_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    ORDER_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    UNIVERSE_FIELD_NUMBER: _ClassVar[int]
    channels: int
    depth: int
    description: str
    first: int
    first_channel: int
    input: str
    kind: PatchKind
    last: int
    offset: int
    order: str
    target: str
    universe: int
    def __init__(self, input: _Optional[str] = ..., universe: _Optional[int] = ..., first_channel: _Optional[int] = ..., offset: _Optional[int] = ..., channels: _Optional[int] = ..., kind: _Optional[_Union[PatchKind, str]] = ..., target: _Optional[str] = ..., first: _Optional[int] = ..., last: _Optional[int] = ..., order: _Optional[str] = ..., depth: _Optional[int] = ..., description: _Optional[str] = ...) -> None: ...

class RdmStatus(_message.Message):
    __slots__ = ["start_address", "uid", "universe"]
    START_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    UID_FIELD_NUMBER: _ClassVar[int]
    UNIVERSE_FIELD_NUMBER: _ClassVar[int]
    start_address: int
    uid: str
    universe: int
    def __init__(self, uid: _Optional[str] = ..., universe: _Optional[int] = ..., start_address: _Optional[int] = ...) -> None: ...

class SenderStatus(_message.Message):
    __slots__ = ["address", "ignored", "name", "note", "out_of_order", "over_limit", "packets", "per_address_priority", "priority", "rate", "refused", "silence_s", "synchronized", "universes", "unpatched", "unpatched_offsets", "unpatched_universes"]
    ADDRESS_FIELD_NUMBER: _ClassVar[int]
    IGNORED_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    OUT_OF_ORDER_FIELD_NUMBER: _ClassVar[int]
    OVER_LIMIT_FIELD_NUMBER: _ClassVar[int]
    PACKETS_FIELD_NUMBER: _ClassVar[int]
    PER_ADDRESS_PRIORITY_FIELD_NUMBER: _ClassVar[int]
    PRIORITY_FIELD_NUMBER: _ClassVar[int]
    RATE_FIELD_NUMBER: _ClassVar[int]
    REFUSED_FIELD_NUMBER: _ClassVar[int]
    SILENCE_S_FIELD_NUMBER: _ClassVar[int]
    SYNCHRONIZED_FIELD_NUMBER: _ClassVar[int]
    UNIVERSES_FIELD_NUMBER: _ClassVar[int]
    UNPATCHED_FIELD_NUMBER: _ClassVar[int]
    UNPATCHED_OFFSETS_FIELD_NUMBER: _ClassVar[int]
    UNPATCHED_UNIVERSES_FIELD_NUMBER: _ClassVar[int]
    address: str
    ignored: int
    name: str
    note: str
    out_of_order: int
    over_limit: int
    packets: int
    per_address_priority: bool
    priority: int
    rate: float
    refused: int
    silence_s: float
    synchronized: bool
    universes: _containers.RepeatedScalarFieldContainer[int]
    unpatched: int
    unpatched_offsets: _containers.RepeatedScalarFieldContainer[int]
    unpatched_universes: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, name: _Optional[str] = ..., address: _Optional[str] = ..., universes: _Optional[_Iterable[int]] = ..., rate: _Optional[float] = ..., priority: _Optional[int] = ..., per_address_priority: bool = ..., synchronized: bool = ..., silence_s: _Optional[float] = ..., note: _Optional[str] = ..., packets: _Optional[int] = ..., ignored: _Optional[int] = ..., out_of_order: _Optional[int] = ..., unpatched: _Optional[int] = ..., unpatched_universes: _Optional[_Iterable[int]] = ..., unpatched_offsets: _Optional[_Iterable[int]] = ..., refused: _Optional[int] = ..., over_limit: _Optional[int] = ...) -> None: ...

class PatchKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class ExportFormat(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
