from dotlight.v1 import scenes_pb2 as _scenes_pb2
from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf import wrappers_pb2 as _wrappers_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class MqttColor(_message.Message):
    __slots__ = ["b", "g", "r"]
    B_FIELD_NUMBER: _ClassVar[int]
    G_FIELD_NUMBER: _ClassVar[int]
    R_FIELD_NUMBER: _ClassVar[int]
    b: float
    g: float
    r: float
    def __init__(self, r: _Optional[float] = ..., g: _Optional[float] = ..., b: _Optional[float] = ...) -> None: ...

class MqttCommand(_message.Message):
    __slots__ = ["at", "brightness", "color", "color_mode", "color_temp", "effect", "flash", "parameters", "playlist", "preset", "scene", "state", "transition"]
    class ParametersEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: _struct_pb2.Value
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ...) -> None: ...
    AT_FIELD_NUMBER: _ClassVar[int]
    BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    COLOR_MODE_FIELD_NUMBER: _ClassVar[int]
    COLOR_TEMP_FIELD_NUMBER: _ClassVar[int]
    EFFECT_FIELD_NUMBER: _ClassVar[int]
    FLASH_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    PLAYLIST_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    SCENE_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    TRANSITION_FIELD_NUMBER: _ClassVar[int]
    at: _struct_pb2.Value
    brightness: _wrappers_pb2.DoubleValue
    color: MqttColor
    color_mode: str
    color_temp: _wrappers_pb2.DoubleValue
    effect: str
    flash: _struct_pb2.Value
    parameters: _containers.MessageMap[str, _struct_pb2.Value]
    playlist: str
    preset: str
    scene: _scenes_pb2.Scene
    state: str
    transition: _wrappers_pb2.DoubleValue
    def __init__(self, state: _Optional[str] = ..., brightness: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., color: _Optional[_Union[MqttColor, _Mapping]] = ..., effect: _Optional[str] = ..., preset: _Optional[str] = ..., playlist: _Optional[str] = ..., scene: _Optional[_Union[_scenes_pb2.Scene, _Mapping]] = ..., parameters: _Optional[_Mapping[str, _struct_pb2.Value]] = ..., transition: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., at: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ..., flash: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ..., color_temp: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., color_mode: _Optional[str] = ...) -> None: ...
