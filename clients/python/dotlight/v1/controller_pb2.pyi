from dotlight.v1 import backup_pb2 as _backup_pb2
from dotlight.v1 import chips_pb2 as _chips_pb2
from dotlight.v1 import events_pb2 as _events_pb2
from dotlight.v1 import inputs_pb2 as _inputs_pb2
from dotlight.v1 import library_pb2 as _library_pb2
from dotlight.v1 import scenes_pb2 as _scenes_pb2
from dotlight.v1 import settings_pb2 as _settings_pb2
from dotlight.v1 import simulation_pb2 as _simulation_pb2
from dotlight.v1 import sound_pb2 as _sound_pb2
from dotlight.v1 import status_pb2 as _status_pb2
from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf import wrappers_pb2 as _wrappers_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
PIXEL_FORMAT_RGB16: PixelFormat
PIXEL_FORMAT_RGB8: PixelFormat
PIXEL_FORMAT_RGBW16: PixelFormat
PIXEL_FORMAT_RGBW8: PixelFormat
PIXEL_FORMAT_UNSPECIFIED: PixelFormat

class CanvasSize(_message.Message):
    __slots__ = ["height", "width"]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    height: int
    width: int
    def __init__(self, width: _Optional[int] = ..., height: _Optional[int] = ...) -> None: ...

class ChipLayout(_message.Message):
    __slots__ = ["name", "pixels"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PIXELS_FIELD_NUMBER: _ClassVar[int]
    name: str
    pixels: _containers.RepeatedCompositeFieldContainer[PixelLayout]
    def __init__(self, name: _Optional[str] = ..., pixels: _Optional[_Iterable[_Union[PixelLayout, _Mapping]]] = ...) -> None: ...

class ClockStatus(_message.Message):
    __slots__ = ["estimated_error_s", "synchronized"]
    ESTIMATED_ERROR_S_FIELD_NUMBER: _ClassVar[int]
    SYNCHRONIZED_FIELD_NUMBER: _ClassVar[int]
    estimated_error_s: float
    synchronized: bool
    def __init__(self, synchronized: bool = ..., estimated_error_s: _Optional[float] = ...) -> None: ...

class GetLayoutRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetLayoutResponse(_message.Message):
    __slots__ = ["canvas", "chips", "zones"]
    CANVAS_FIELD_NUMBER: _ClassVar[int]
    CHIPS_FIELD_NUMBER: _ClassVar[int]
    ZONES_FIELD_NUMBER: _ClassVar[int]
    canvas: CanvasSize
    chips: _containers.RepeatedCompositeFieldContainer[ChipLayout]
    zones: _containers.RepeatedCompositeFieldContainer[Zone]
    def __init__(self, canvas: _Optional[_Union[CanvasSize, _Mapping]] = ..., chips: _Optional[_Iterable[_Union[ChipLayout, _Mapping]]] = ..., zones: _Optional[_Iterable[_Union[Zone, _Mapping]]] = ...) -> None: ...

class GetPreviewRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetPreviewResponse(_message.Message):
    __slots__ = ["canvas", "pixels", "tick"]
    CANVAS_FIELD_NUMBER: _ClassVar[int]
    PIXELS_FIELD_NUMBER: _ClassVar[int]
    TICK_FIELD_NUMBER: _ClassVar[int]
    canvas: CanvasSize
    pixels: bytes
    tick: _timestamp_pb2.Timestamp
    def __init__(self, canvas: _Optional[_Union[CanvasSize, _Mapping]] = ..., pixels: _Optional[bytes] = ..., tick: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class GetSimulationRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetSimulationResponse(_message.Message):
    __slots__ = ["chips", "enable_high", "vsync_high"]
    CHIPS_FIELD_NUMBER: _ClassVar[int]
    ENABLE_HIGH_FIELD_NUMBER: _ClassVar[int]
    VSYNC_HIGH_FIELD_NUMBER: _ClassVar[int]
    chips: _containers.RepeatedCompositeFieldContainer[_simulation_pb2.SimulatedChip]
    enable_high: bool
    vsync_high: bool
    def __init__(self, vsync_high: bool = ..., chips: _Optional[_Iterable[_Union[_simulation_pb2.SimulatedChip, _Mapping]]] = ..., enable_high: bool = ...) -> None: ...

class GetStatusRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetStatusResponse(_message.Message):
    __slots__ = ["brightness", "buses", "canvas", "catalog_revision", "chips", "clock", "config_problem", "config_revision", "dark_reason", "effect", "frames", "host_problems", "inputs", "library_revision", "lighting_chip", "lit_brightness", "mqtt", "name", "off_time", "on", "playlist", "power", "preset", "scene_loading", "scene_problems", "self_test_running", "simulated", "sound", "sources", "supply_v", "version", "wall", "white_balance"]
    BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    BUSES_FIELD_NUMBER: _ClassVar[int]
    CANVAS_FIELD_NUMBER: _ClassVar[int]
    CATALOG_REVISION_FIELD_NUMBER: _ClassVar[int]
    CHIPS_FIELD_NUMBER: _ClassVar[int]
    CLOCK_FIELD_NUMBER: _ClassVar[int]
    CONFIG_PROBLEM_FIELD_NUMBER: _ClassVar[int]
    CONFIG_REVISION_FIELD_NUMBER: _ClassVar[int]
    DARK_REASON_FIELD_NUMBER: _ClassVar[int]
    EFFECT_FIELD_NUMBER: _ClassVar[int]
    FRAMES_FIELD_NUMBER: _ClassVar[int]
    HOST_PROBLEMS_FIELD_NUMBER: _ClassVar[int]
    INPUTS_FIELD_NUMBER: _ClassVar[int]
    LIBRARY_REVISION_FIELD_NUMBER: _ClassVar[int]
    LIGHTING_CHIP_FIELD_NUMBER: _ClassVar[int]
    LIT_BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    MQTT_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    OFF_TIME_FIELD_NUMBER: _ClassVar[int]
    ON_FIELD_NUMBER: _ClassVar[int]
    PLAYLIST_FIELD_NUMBER: _ClassVar[int]
    POWER_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    SCENE_LOADING_FIELD_NUMBER: _ClassVar[int]
    SCENE_PROBLEMS_FIELD_NUMBER: _ClassVar[int]
    SELF_TEST_RUNNING_FIELD_NUMBER: _ClassVar[int]
    SIMULATED_FIELD_NUMBER: _ClassVar[int]
    SOUND_FIELD_NUMBER: _ClassVar[int]
    SOURCES_FIELD_NUMBER: _ClassVar[int]
    SUPPLY_V_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    WALL_FIELD_NUMBER: _ClassVar[int]
    WHITE_BALANCE_FIELD_NUMBER: _ClassVar[int]
    brightness: float
    buses: _containers.RepeatedCompositeFieldContainer[_status_pb2.BusStatus]
    canvas: CanvasSize
    catalog_revision: int
    chips: _containers.RepeatedCompositeFieldContainer[_status_pb2.ChipStatus]
    clock: ClockStatus
    config_problem: str
    config_revision: int
    dark_reason: str
    effect: str
    frames: _status_pb2.FrameStatus
    host_problems: _containers.RepeatedScalarFieldContainer[str]
    inputs: _containers.RepeatedCompositeFieldContainer[_inputs_pb2.InputStatus]
    library_revision: int
    lighting_chip: str
    lit_brightness: float
    mqtt: MqttStatus
    name: str
    off_time: _timestamp_pb2.Timestamp
    on: bool
    playlist: str
    power: _status_pb2.Power
    preset: str
    scene_loading: bool
    scene_problems: _containers.RepeatedScalarFieldContainer[str]
    self_test_running: bool
    simulated: bool
    sound: _sound_pb2.SoundStatus
    sources: _containers.RepeatedCompositeFieldContainer[_status_pb2.SourceStatus]
    supply_v: float
    version: str
    wall: Wall
    white_balance: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, on: bool = ..., dark_reason: _Optional[str] = ..., off_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., name: _Optional[str] = ..., version: _Optional[str] = ..., simulated: bool = ..., canvas: _Optional[_Union[CanvasSize, _Mapping]] = ..., brightness: _Optional[float] = ..., effect: _Optional[str] = ..., frames: _Optional[_Union[_status_pb2.FrameStatus, _Mapping]] = ..., buses: _Optional[_Iterable[_Union[_status_pb2.BusStatus, _Mapping]]] = ..., chips: _Optional[_Iterable[_Union[_status_pb2.ChipStatus, _Mapping]]] = ..., sources: _Optional[_Iterable[_Union[_status_pb2.SourceStatus, _Mapping]]] = ..., inputs: _Optional[_Iterable[_Union[_inputs_pb2.InputStatus, _Mapping]]] = ..., power: _Optional[_Union[_status_pb2.Power, _Mapping]] = ..., white_balance: _Optional[_Iterable[float]] = ..., self_test_running: bool = ..., preset: _Optional[str] = ..., playlist: _Optional[str] = ..., scene_problems: _Optional[_Iterable[str]] = ..., lighting_chip: _Optional[str] = ..., catalog_revision: _Optional[int] = ..., config_revision: _Optional[int] = ..., config_problem: _Optional[str] = ..., clock: _Optional[_Union[ClockStatus, _Mapping]] = ..., wall: _Optional[_Union[Wall, _Mapping]] = ..., mqtt: _Optional[_Union[MqttStatus, _Mapping]] = ..., supply_v: _Optional[float] = ..., lit_brightness: _Optional[float] = ..., scene_loading: bool = ..., sound: _Optional[_Union[_sound_pb2.SoundStatus, _Mapping]] = ..., library_revision: _Optional[int] = ..., host_problems: _Optional[_Iterable[str]] = ...) -> None: ...

class LedLayout(_message.Message):
    __slots__ = ["color", "line", "sink"]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    LINE_FIELD_NUMBER: _ClassVar[int]
    SINK_FIELD_NUMBER: _ClassVar[int]
    color: str
    line: int
    sink: int
    def __init__(self, line: _Optional[int] = ..., sink: _Optional[int] = ..., color: _Optional[str] = ...) -> None: ...

class MqttStatus(_message.Message):
    __slots__ = ["connected", "problem"]
    CONNECTED_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    connected: bool
    problem: str
    def __init__(self, connected: bool = ..., problem: _Optional[str] = ...) -> None: ...

class PixelLayout(_message.Message):
    __slots__ = ["leds", "mono", "x", "y"]
    LEDS_FIELD_NUMBER: _ClassVar[int]
    MONO_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    leds: _containers.RepeatedCompositeFieldContainer[LedLayout]
    mono: bool
    x: int
    y: int
    def __init__(self, x: _Optional[int] = ..., y: _Optional[int] = ..., mono: bool = ..., leds: _Optional[_Iterable[_Union[LedLayout, _Mapping]]] = ...) -> None: ...

class Region(_message.Message):
    __slots__ = ["height", "width", "x", "y"]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    height: int
    width: int
    x: int
    y: int
    def __init__(self, x: _Optional[int] = ..., y: _Optional[int] = ..., width: _Optional[int] = ..., height: _Optional[int] = ...) -> None: ...

class ReloadConfigRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ReloadConfigResponse(_message.Message):
    __slots__ = ["api_restarts", "restarted_chips", "warnings"]
    API_RESTARTS_FIELD_NUMBER: _ClassVar[int]
    RESTARTED_CHIPS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    api_restarts: bool
    restarted_chips: _containers.RepeatedScalarFieldContainer[str]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, restarted_chips: _Optional[_Iterable[str]] = ..., api_restarts: bool = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class SetBrightnessRequest(_message.Message):
    __slots__ = ["brightness", "transient"]
    BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    TRANSIENT_FIELD_NUMBER: _ClassVar[int]
    brightness: float
    transient: bool
    def __init__(self, brightness: _Optional[float] = ..., transient: bool = ...) -> None: ...

class SetBrightnessResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class SetLightRequest(_message.Message):
    __slots__ = ["brightness", "brightness_step", "color", "defaults", "effect", "fade_s", "media", "on", "parameters", "plain", "playlist", "preset", "scene", "sleep_s", "speed", "start_time", "top_layer", "transient"]
    class ParametersEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: _struct_pb2.Value
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ...) -> None: ...
    BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    BRIGHTNESS_STEP_FIELD_NUMBER: _ClassVar[int]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    DEFAULTS_FIELD_NUMBER: _ClassVar[int]
    EFFECT_FIELD_NUMBER: _ClassVar[int]
    FADE_S_FIELD_NUMBER: _ClassVar[int]
    MEDIA_FIELD_NUMBER: _ClassVar[int]
    ON_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    PLAIN_FIELD_NUMBER: _ClassVar[int]
    PLAYLIST_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    SCENE_FIELD_NUMBER: _ClassVar[int]
    SLEEP_S_FIELD_NUMBER: _ClassVar[int]
    SPEED_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    TOP_LAYER_FIELD_NUMBER: _ClassVar[int]
    TRANSIENT_FIELD_NUMBER: _ClassVar[int]
    brightness: _wrappers_pb2.DoubleValue
    brightness_step: _wrappers_pb2.DoubleValue
    color: str
    defaults: bool
    effect: str
    fade_s: _wrappers_pb2.DoubleValue
    media: str
    on: _wrappers_pb2.BoolValue
    parameters: _containers.MessageMap[str, _struct_pb2.Value]
    plain: bool
    playlist: str
    preset: str
    scene: _scenes_pb2.Scene
    sleep_s: _wrappers_pb2.DoubleValue
    speed: _wrappers_pb2.DoubleValue
    start_time: _timestamp_pb2.Timestamp
    top_layer: bool
    transient: bool
    def __init__(self, on: _Optional[_Union[_wrappers_pb2.BoolValue, _Mapping]] = ..., brightness: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., fade_s: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., sleep_s: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., transient: bool = ..., brightness_step: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., effect: _Optional[str] = ..., media: _Optional[str] = ..., preset: _Optional[str] = ..., playlist: _Optional[str] = ..., scene: _Optional[_Union[_scenes_pb2.Scene, _Mapping]] = ..., top_layer: bool = ..., defaults: bool = ..., parameters: _Optional[_Mapping[str, _struct_pb2.Value]] = ..., speed: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., color: _Optional[str] = ..., plain: bool = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class SetLightResponse(_message.Message):
    __slots__ = ["warning"]
    WARNING_FIELD_NUMBER: _ClassVar[int]
    warning: _wrappers_pb2.StringValue
    def __init__(self, warning: _Optional[_Union[_wrappers_pb2.StringValue, _Mapping]] = ...) -> None: ...

class StreamFramesRequest(_message.Message):
    __slots__ = ["format", "name", "pixels", "priority", "region", "show_time", "timeout_ms", "zone"]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PIXELS_FIELD_NUMBER: _ClassVar[int]
    PRIORITY_FIELD_NUMBER: _ClassVar[int]
    REGION_FIELD_NUMBER: _ClassVar[int]
    SHOW_TIME_FIELD_NUMBER: _ClassVar[int]
    TIMEOUT_MS_FIELD_NUMBER: _ClassVar[int]
    ZONE_FIELD_NUMBER: _ClassVar[int]
    format: PixelFormat
    name: str
    pixels: bytes
    priority: int
    region: Region
    show_time: _timestamp_pb2.Timestamp
    timeout_ms: int
    zone: str
    def __init__(self, pixels: _Optional[bytes] = ..., priority: _Optional[int] = ..., timeout_ms: _Optional[int] = ..., format: _Optional[_Union[PixelFormat, str]] = ..., region: _Optional[_Union[Region, _Mapping]] = ..., zone: _Optional[str] = ..., show_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., name: _Optional[str] = ...) -> None: ...

class StreamFramesResponse(_message.Message):
    __slots__ = ["covered", "dropped", "frame_number", "frame_period_s", "latch_time", "room", "sequence"]
    COVERED_FIELD_NUMBER: _ClassVar[int]
    DROPPED_FIELD_NUMBER: _ClassVar[int]
    FRAME_NUMBER_FIELD_NUMBER: _ClassVar[int]
    FRAME_PERIOD_S_FIELD_NUMBER: _ClassVar[int]
    LATCH_TIME_FIELD_NUMBER: _ClassVar[int]
    ROOM_FIELD_NUMBER: _ClassVar[int]
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    covered: bool
    dropped: int
    frame_number: int
    frame_period_s: float
    latch_time: _timestamp_pb2.Timestamp
    room: int
    sequence: int
    def __init__(self, sequence: _Optional[int] = ..., latch_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., covered: bool = ..., frame_number: _Optional[int] = ..., frame_period_s: _Optional[float] = ..., dropped: _Optional[int] = ..., room: _Optional[int] = ...) -> None: ...

class Wall(_message.Message):
    __slots__ = ["height", "width", "x", "y"]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    height: int
    width: int
    x: int
    y: int
    def __init__(self, width: _Optional[int] = ..., height: _Optional[int] = ..., x: _Optional[int] = ..., y: _Optional[int] = ...) -> None: ...

class WatchStatusRequest(_message.Message):
    __slots__ = ["interval_ms"]
    INTERVAL_MS_FIELD_NUMBER: _ClassVar[int]
    interval_ms: int
    def __init__(self, interval_ms: _Optional[int] = ...) -> None: ...

class WatchStatusResponse(_message.Message):
    __slots__ = ["events", "read_only", "status", "time"]
    EVENTS_FIELD_NUMBER: _ClassVar[int]
    READ_ONLY_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    events: _containers.RepeatedCompositeFieldContainer[_events_pb2.Event]
    read_only: bool
    status: GetStatusResponse
    time: _timestamp_pb2.Timestamp
    def __init__(self, status: _Optional[_Union[GetStatusResponse, _Mapping]] = ..., events: _Optional[_Iterable[_Union[_events_pb2.Event, _Mapping]]] = ..., time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., read_only: bool = ...) -> None: ...

class Zone(_message.Message):
    __slots__ = ["height", "name", "width", "x", "y"]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    height: int
    name: str
    width: int
    x: int
    y: int
    def __init__(self, name: _Optional[str] = ..., x: _Optional[int] = ..., y: _Optional[int] = ..., width: _Optional[int] = ..., height: _Optional[int] = ...) -> None: ...

class PixelFormat(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
