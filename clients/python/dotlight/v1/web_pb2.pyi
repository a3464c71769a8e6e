from dotlight.v1 import controller_pb2 as _controller_pb2
from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Error(_message.Message):
    __slots__ = ["code", "message"]
    CODE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    code: str
    message: str
    def __init__(self, code: _Optional[str] = ..., message: _Optional[str] = ...) -> None: ...

class PreviewSettings(_message.Message):
    __slots__ = ["rate"]
    RATE_FIELD_NUMBER: _ClassVar[int]
    rate: int
    def __init__(self, rate: _Optional[int] = ...) -> None: ...

class WebSocketCall(_message.Message):
    __slots__ = ["id", "method", "request"]
    ID_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    REQUEST_FIELD_NUMBER: _ClassVar[int]
    id: int
    method: str
    request: _struct_pb2.Struct
    def __init__(self, id: _Optional[int] = ..., method: _Optional[str] = ..., request: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ...) -> None: ...

class WebSocketEvent(_message.Message):
    __slots__ = ["error", "latched", "result", "watched"]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    LATCHED_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    WATCHED_FIELD_NUMBER: _ClassVar[int]
    error: Error
    latched: _controller_pb2.StreamFramesResponse
    result: WebSocketResult
    watched: _controller_pb2.WatchStatusResponse
    def __init__(self, latched: _Optional[_Union[_controller_pb2.StreamFramesResponse, _Mapping]] = ..., error: _Optional[_Union[Error, _Mapping]] = ..., watched: _Optional[_Union[_controller_pb2.WatchStatusResponse, _Mapping]] = ..., result: _Optional[_Union[WebSocketResult, _Mapping]] = ...) -> None: ...

class WebSocketRequest(_message.Message):
    __slots__ = ["call", "preview", "stream", "watch"]
    CALL_FIELD_NUMBER: _ClassVar[int]
    PREVIEW_FIELD_NUMBER: _ClassVar[int]
    STREAM_FIELD_NUMBER: _ClassVar[int]
    WATCH_FIELD_NUMBER: _ClassVar[int]
    call: WebSocketCall
    preview: PreviewSettings
    stream: _controller_pb2.StreamFramesRequest
    watch: _controller_pb2.WatchStatusRequest
    def __init__(self, stream: _Optional[_Union[_controller_pb2.StreamFramesRequest, _Mapping]] = ..., preview: _Optional[_Union[PreviewSettings, _Mapping]] = ..., watch: _Optional[_Union[_controller_pb2.WatchStatusRequest, _Mapping]] = ..., call: _Optional[_Union[WebSocketCall, _Mapping]] = ...) -> None: ...

class WebSocketResult(_message.Message):
    __slots__ = ["error", "id", "response"]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    RESPONSE_FIELD_NUMBER: _ClassVar[int]
    error: Error
    id: int
    response: _struct_pb2.Struct
    def __init__(self, id: _Optional[int] = ..., response: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., error: _Optional[_Union[Error, _Mapping]] = ...) -> None: ...
