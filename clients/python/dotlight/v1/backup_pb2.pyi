from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class BackupManifest(_message.Message):
    __slots__ = ["accented_names", "config_checksum", "made_by", "time", "time_zone", "version", "warnings"]
    ACCENTED_NAMES_FIELD_NUMBER: _ClassVar[int]
    CONFIG_CHECKSUM_FIELD_NUMBER: _ClassVar[int]
    MADE_BY_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    accented_names: _containers.RepeatedScalarFieldContainer[str]
    config_checksum: str
    made_by: str
    time: _timestamp_pb2.Timestamp
    time_zone: str
    version: int
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, version: _Optional[int] = ..., made_by: _Optional[str] = ..., time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., time_zone: _Optional[str] = ..., warnings: _Optional[_Iterable[str]] = ..., accented_names: _Optional[_Iterable[str]] = ..., config_checksum: _Optional[str] = ...) -> None: ...

class DownloadBackupRequest(_message.Message):
    __slots__ = ["backup_id", "offset", "without_media"]
    BACKUP_ID_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    WITHOUT_MEDIA_FIELD_NUMBER: _ClassVar[int]
    backup_id: str
    offset: int
    without_media: bool
    def __init__(self, without_media: bool = ..., backup_id: _Optional[str] = ..., offset: _Optional[int] = ...) -> None: ...

class DownloadBackupResponse(_message.Message):
    __slots__ = ["backup_id", "data", "size", "warnings"]
    BACKUP_ID_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    backup_id: str
    data: bytes
    size: int
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, backup_id: _Optional[str] = ..., size: _Optional[int] = ..., data: _Optional[bytes] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class RestoreBackupRequest(_message.Message):
    __slots__ = ["data", "offset", "size", "upload_id", "without_config"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    UPLOAD_ID_FIELD_NUMBER: _ClassVar[int]
    WITHOUT_CONFIG_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    offset: int
    size: int
    upload_id: str
    without_config: bool
    def __init__(self, size: _Optional[int] = ..., upload_id: _Optional[str] = ..., offset: _Optional[int] = ..., data: _Optional[bytes] = ..., without_config: bool = ...) -> None: ...

class RestoreBackupResponse(_message.Message):
    __slots__ = ["done", "offset", "upload_id", "warnings"]
    DONE_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    UPLOAD_ID_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    done: bool
    offset: int
    upload_id: str
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, upload_id: _Optional[str] = ..., offset: _Optional[int] = ..., done: bool = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...
