from dotlight.v1 import scenes_pb2 as _scenes_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf import wrappers_pb2 as _wrappers_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
FAILSAFE_FULL: Failsafe
FAILSAFE_HOLD: Failsafe
FAILSAFE_SCENE: Failsafe
FAILSAFE_UNSPECIFIED: Failsafe
FAILSAFE_ZERO: Failsafe

class ArtNetState(_message.Message):
    __slots__ = ["failsafe", "long_name", "ltp", "rdm", "short_name", "version"]
    class LtpEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: int
        value: bool
        def __init__(self, key: _Optional[int] = ..., value: bool = ...) -> None: ...
    FAILSAFE_FIELD_NUMBER: _ClassVar[int]
    LONG_NAME_FIELD_NUMBER: _ClassVar[int]
    LTP_FIELD_NUMBER: _ClassVar[int]
    RDM_FIELD_NUMBER: _ClassVar[int]
    SHORT_NAME_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    failsafe: Failsafe
    long_name: str
    ltp: _containers.ScalarMap[int, bool]
    rdm: RdmState
    short_name: str
    version: int
    def __init__(self, version: _Optional[int] = ..., short_name: _Optional[str] = ..., long_name: _Optional[str] = ..., ltp: _Optional[_Mapping[int, bool]] = ..., failsafe: _Optional[_Union[Failsafe, str]] = ..., rdm: _Optional[_Union[RdmState, _Mapping]] = ...) -> None: ...

class DrivenChip(_message.Message):
    __slots__ = ["address", "device", "i2c", "part", "speed_hz"]
    ADDRESS_FIELD_NUMBER: _ClassVar[int]
    DEVICE_FIELD_NUMBER: _ClassVar[int]
    I2C_FIELD_NUMBER: _ClassVar[int]
    PART_FIELD_NUMBER: _ClassVar[int]
    SPEED_HZ_FIELD_NUMBER: _ClassVar[int]
    address: int
    device: str
    i2c: bool
    part: str
    speed_hz: int
    def __init__(self, part: _Optional[str] = ..., i2c: bool = ..., device: _Optional[str] = ..., speed_hz: _Optional[int] = ..., address: _Optional[int] = ...) -> None: ...

class DrivenChips(_message.Message):
    __slots__ = ["chips", "enable", "version", "vsync"]
    CHIPS_FIELD_NUMBER: _ClassVar[int]
    ENABLE_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    VSYNC_FIELD_NUMBER: _ClassVar[int]
    chips: _containers.RepeatedCompositeFieldContainer[DrivenChip]
    enable: GpioLine
    version: int
    vsync: GpioLine
    def __init__(self, version: _Optional[int] = ..., vsync: _Optional[_Union[GpioLine, _Mapping]] = ..., enable: _Optional[_Union[GpioLine, _Mapping]] = ..., chips: _Optional[_Iterable[_Union[DrivenChip, _Mapping]]] = ...) -> None: ...

class GpioLine(_message.Message):
    __slots__ = ["chip", "line"]
    CHIP_FIELD_NUMBER: _ClassVar[int]
    LINE_FIELD_NUMBER: _ClassVar[int]
    chip: str
    line: int
    def __init__(self, chip: _Optional[str] = ..., line: _Optional[int] = ...) -> None: ...

class RdmState(_message.Message):
    __slots__ = ["configured_address", "device_id", "label", "start_address"]
    CONFIGURED_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    DEVICE_ID_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    START_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    configured_address: int
    device_id: int
    label: _wrappers_pb2.StringValue
    start_address: int
    def __init__(self, device_id: _Optional[int] = ..., label: _Optional[_Union[_wrappers_pb2.StringValue, _Mapping]] = ..., start_address: _Optional[int] = ..., configured_address: _Optional[int] = ...) -> None: ...

class SceneState(_message.Message):
    __slots__ = ["brightness", "choice_time", "cue", "lit_brightness", "off_time", "palettes", "playlist", "playlists", "preset", "presets", "recent_scenes", "scene", "schedule", "schedule_followed_until", "schedule_record", "sleep_s", "start_time", "switched_off", "tunings", "version"]
    BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    CHOICE_TIME_FIELD_NUMBER: _ClassVar[int]
    CUE_FIELD_NUMBER: _ClassVar[int]
    LIT_BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    OFF_TIME_FIELD_NUMBER: _ClassVar[int]
    PALETTES_FIELD_NUMBER: _ClassVar[int]
    PLAYLISTS_FIELD_NUMBER: _ClassVar[int]
    PLAYLIST_FIELD_NUMBER: _ClassVar[int]
    PRESETS_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    RECENT_SCENES_FIELD_NUMBER: _ClassVar[int]
    SCENE_FIELD_NUMBER: _ClassVar[int]
    SCHEDULE_FIELD_NUMBER: _ClassVar[int]
    SCHEDULE_FOLLOWED_UNTIL_FIELD_NUMBER: _ClassVar[int]
    SCHEDULE_RECORD_FIELD_NUMBER: _ClassVar[int]
    SLEEP_S_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    SWITCHED_OFF_FIELD_NUMBER: _ClassVar[int]
    TUNINGS_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    brightness: _wrappers_pb2.DoubleValue
    choice_time: _timestamp_pb2.Timestamp
    cue: _scenes_pb2.Cue
    lit_brightness: float
    off_time: _timestamp_pb2.Timestamp
    palettes: _containers.RepeatedCompositeFieldContainer[_scenes_pb2.Palette]
    playlist: str
    playlists: _containers.RepeatedCompositeFieldContainer[_scenes_pb2.Playlist]
    preset: str
    presets: _containers.RepeatedCompositeFieldContainer[_scenes_pb2.Preset]
    recent_scenes: _containers.RepeatedCompositeFieldContainer[_scenes_pb2.Scene]
    scene: _scenes_pb2.Scene
    schedule: _containers.RepeatedCompositeFieldContainer[_scenes_pb2.ScheduleEntry]
    schedule_followed_until: int
    schedule_record: ScheduleRecord
    sleep_s: float
    start_time: _timestamp_pb2.Timestamp
    switched_off: bool
    tunings: _containers.RepeatedCompositeFieldContainer[_scenes_pb2.Layer]
    version: int
    def __init__(self, version: _Optional[int] = ..., scene: _Optional[_Union[_scenes_pb2.Scene, _Mapping]] = ..., preset: _Optional[str] = ..., playlist: _Optional[str] = ..., brightness: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., palettes: _Optional[_Iterable[_Union[_scenes_pb2.Palette, _Mapping]]] = ..., presets: _Optional[_Iterable[_Union[_scenes_pb2.Preset, _Mapping]]] = ..., playlists: _Optional[_Iterable[_Union[_scenes_pb2.Playlist, _Mapping]]] = ..., schedule: _Optional[_Iterable[_Union[_scenes_pb2.ScheduleEntry, _Mapping]]] = ..., schedule_followed_until: _Optional[int] = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., cue: _Optional[_Union[_scenes_pb2.Cue, _Mapping]] = ..., lit_brightness: _Optional[float] = ..., choice_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., switched_off: bool = ..., off_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., tunings: _Optional[_Iterable[_Union[_scenes_pb2.Layer, _Mapping]]] = ..., recent_scenes: _Optional[_Iterable[_Union[_scenes_pb2.Scene, _Mapping]]] = ..., sleep_s: _Optional[float] = ..., schedule_record: _Optional[_Union[ScheduleRecord, _Mapping]] = ...) -> None: ...

class ScheduleRecord(_message.Message):
    __slots__ = ["brightness", "chosen_brightness", "chosen_dark", "chosen_off", "chosen_scene", "power", "scene"]
    class Part(_message.Message):
        __slots__ = ["chosen_at", "entry", "scheduled_at"]
        CHOSEN_AT_FIELD_NUMBER: _ClassVar[int]
        ENTRY_FIELD_NUMBER: _ClassVar[int]
        SCHEDULED_AT_FIELD_NUMBER: _ClassVar[int]
        chosen_at: int
        entry: int
        scheduled_at: int
        def __init__(self, chosen_at: _Optional[int] = ..., scheduled_at: _Optional[int] = ..., entry: _Optional[int] = ...) -> None: ...
    BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    CHOSEN_BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    CHOSEN_DARK_FIELD_NUMBER: _ClassVar[int]
    CHOSEN_OFF_FIELD_NUMBER: _ClassVar[int]
    CHOSEN_SCENE_FIELD_NUMBER: _ClassVar[int]
    POWER_FIELD_NUMBER: _ClassVar[int]
    SCENE_FIELD_NUMBER: _ClassVar[int]
    brightness: ScheduleRecord.Part
    chosen_brightness: float
    chosen_dark: bool
    chosen_off: bool
    chosen_scene: _scenes_pb2.Cue
    power: ScheduleRecord.Part
    scene: ScheduleRecord.Part
    def __init__(self, scene: _Optional[_Union[ScheduleRecord.Part, _Mapping]] = ..., brightness: _Optional[_Union[ScheduleRecord.Part, _Mapping]] = ..., power: _Optional[_Union[ScheduleRecord.Part, _Mapping]] = ..., chosen_scene: _Optional[_Union[_scenes_pb2.Cue, _Mapping]] = ..., chosen_brightness: _Optional[float] = ..., chosen_dark: bool = ..., chosen_off: bool = ...) -> None: ...

class WledState(_message.Message):
    __slots__ = ["effects", "mac", "palettes", "presets", "version"]
    EFFECTS_FIELD_NUMBER: _ClassVar[int]
    MAC_FIELD_NUMBER: _ClassVar[int]
    PALETTES_FIELD_NUMBER: _ClassVar[int]
    PRESETS_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    effects: _containers.RepeatedScalarFieldContainer[str]
    mac: str
    palettes: _containers.RepeatedScalarFieldContainer[str]
    presets: _containers.RepeatedScalarFieldContainer[str]
    version: int
    def __init__(self, version: _Optional[int] = ..., mac: _Optional[str] = ..., effects: _Optional[_Iterable[str]] = ..., palettes: _Optional[_Iterable[str]] = ..., presets: _Optional[_Iterable[str]] = ...) -> None: ...

class Failsafe(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
