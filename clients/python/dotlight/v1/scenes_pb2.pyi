from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf import wrappers_pb2 as _wrappers_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

BLEND_MODE_ADD: BlendMode
BLEND_MODE_KEY: BlendMode
BLEND_MODE_LIGHTEN: BlendMode
BLEND_MODE_MULTIPLY: BlendMode
BLEND_MODE_NORMAL: BlendMode
BLEND_MODE_SCREEN: BlendMode
BLEND_MODE_UNSPECIFIED: BlendMode
DESCRIPTOR: _descriptor.FileDescriptor
PARAMETER_TYPE_CHOICE: ParameterType
PARAMETER_TYPE_COLOR: ParameterType
PARAMETER_TYPE_FLAG: ParameterType
PARAMETER_TYPE_INTEGER: ParameterType
PARAMETER_TYPE_NUMBER: ParameterType
PARAMETER_TYPE_PALETTE: ParameterType
PARAMETER_TYPE_TEXT: ParameterType
PARAMETER_TYPE_UNSPECIFIED: ParameterType

class Cue(_message.Message):
    __slots__ = ["fade_s", "playlist", "preset", "scene", "start_time"]
    FADE_S_FIELD_NUMBER: _ClassVar[int]
    PLAYLIST_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    SCENE_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    fade_s: _wrappers_pb2.DoubleValue
    playlist: str
    preset: str
    scene: Scene
    start_time: _timestamp_pb2.Timestamp
    def __init__(self, scene: _Optional[_Union[Scene, _Mapping]] = ..., preset: _Optional[str] = ..., playlist: _Optional[str] = ..., fade_s: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class DeletePaletteRequest(_message.Message):
    __slots__ = ["name"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class DeletePaletteResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class DeletePlaylistRequest(_message.Message):
    __slots__ = ["name"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class DeletePlaylistResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class DeletePresetRequest(_message.Message):
    __slots__ = ["name"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class DeletePresetResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Effect(_message.Message):
    __slots__ = ["description", "error", "follows_sound", "name", "parameters", "script"]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    FOLLOWS_SOUND_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    SCRIPT_FIELD_NUMBER: _ClassVar[int]
    description: str
    error: str
    follows_sound: bool
    name: str
    parameters: _containers.RepeatedCompositeFieldContainer[Parameter]
    script: bool
    def __init__(self, name: _Optional[str] = ..., description: _Optional[str] = ..., parameters: _Optional[_Iterable[_Union[Parameter, _Mapping]]] = ..., script: bool = ..., error: _Optional[str] = ..., follows_sound: bool = ...) -> None: ...

class GetColorRequest(_message.Message):
    __slots__ = ["color"]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    color: str
    def __init__(self, color: _Optional[str] = ...) -> None: ...

class GetColorResponse(_message.Message):
    __slots__ = ["hex"]
    HEX_FIELD_NUMBER: _ClassVar[int]
    hex: str
    def __init__(self, hex: _Optional[str] = ...) -> None: ...

class GetScenesRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetScenesResponse(_message.Message):
    __slots__ = ["choice_time", "cue", "local_time", "next_schedule_entry", "next_schedule_time", "playlist", "playlists", "preset", "presets", "recent_scenes", "scene", "schedule", "tunings"]
    CHOICE_TIME_FIELD_NUMBER: _ClassVar[int]
    CUE_FIELD_NUMBER: _ClassVar[int]
    LOCAL_TIME_FIELD_NUMBER: _ClassVar[int]
    NEXT_SCHEDULE_ENTRY_FIELD_NUMBER: _ClassVar[int]
    NEXT_SCHEDULE_TIME_FIELD_NUMBER: _ClassVar[int]
    PLAYLISTS_FIELD_NUMBER: _ClassVar[int]
    PLAYLIST_FIELD_NUMBER: _ClassVar[int]
    PRESETS_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    RECENT_SCENES_FIELD_NUMBER: _ClassVar[int]
    SCENE_FIELD_NUMBER: _ClassVar[int]
    SCHEDULE_FIELD_NUMBER: _ClassVar[int]
    TUNINGS_FIELD_NUMBER: _ClassVar[int]
    choice_time: _timestamp_pb2.Timestamp
    cue: Cue
    local_time: LocalTime
    next_schedule_entry: int
    next_schedule_time: _timestamp_pb2.Timestamp
    playlist: str
    playlists: _containers.RepeatedCompositeFieldContainer[Playlist]
    preset: str
    presets: _containers.RepeatedCompositeFieldContainer[Preset]
    recent_scenes: _containers.RepeatedCompositeFieldContainer[Scene]
    scene: Scene
    schedule: _containers.RepeatedCompositeFieldContainer[ScheduleEntry]
    tunings: _containers.RepeatedCompositeFieldContainer[Layer]
    def __init__(self, scene: _Optional[_Union[Scene, _Mapping]] = ..., preset: _Optional[str] = ..., playlist: _Optional[str] = ..., presets: _Optional[_Iterable[_Union[Preset, _Mapping]]] = ..., playlists: _Optional[_Iterable[_Union[Playlist, _Mapping]]] = ..., schedule: _Optional[_Iterable[_Union[ScheduleEntry, _Mapping]]] = ..., cue: _Optional[_Union[Cue, _Mapping]] = ..., choice_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., next_schedule_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., next_schedule_entry: _Optional[int] = ..., local_time: _Optional[_Union[LocalTime, _Mapping]] = ..., tunings: _Optional[_Iterable[_Union[Layer, _Mapping]]] = ..., recent_scenes: _Optional[_Iterable[_Union[Scene, _Mapping]]] = ...) -> None: ...

class Layer(_message.Message):
    __slots__ = ["blend", "effect", "live", "media", "opacity", "parameters", "speed", "zone"]
    class ParametersEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: _struct_pb2.Value
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ...) -> None: ...
    BLEND_FIELD_NUMBER: _ClassVar[int]
    EFFECT_FIELD_NUMBER: _ClassVar[int]
    LIVE_FIELD_NUMBER: _ClassVar[int]
    MEDIA_FIELD_NUMBER: _ClassVar[int]
    OPACITY_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    SPEED_FIELD_NUMBER: _ClassVar[int]
    ZONE_FIELD_NUMBER: _ClassVar[int]
    blend: BlendMode
    effect: str
    live: bool
    media: str
    opacity: _wrappers_pb2.DoubleValue
    parameters: _containers.MessageMap[str, _struct_pb2.Value]
    speed: _wrappers_pb2.DoubleValue
    zone: str
    def __init__(self, effect: _Optional[str] = ..., media: _Optional[str] = ..., live: bool = ..., parameters: _Optional[_Mapping[str, _struct_pb2.Value]] = ..., zone: _Optional[str] = ..., opacity: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., blend: _Optional[_Union[BlendMode, str]] = ..., speed: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ...) -> None: ...

class ListEffectsRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ListEffectsResponse(_message.Message):
    __slots__ = ["effects"]
    EFFECTS_FIELD_NUMBER: _ClassVar[int]
    effects: _containers.RepeatedCompositeFieldContainer[Effect]
    def __init__(self, effects: _Optional[_Iterable[_Union[Effect, _Mapping]]] = ...) -> None: ...

class ListMediaRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ListMediaResponse(_message.Message):
    __slots__ = ["media"]
    MEDIA_FIELD_NUMBER: _ClassVar[int]
    media: _containers.RepeatedCompositeFieldContainer[Media]
    def __init__(self, media: _Optional[_Iterable[_Union[Media, _Mapping]]] = ...) -> None: ...

class ListPalettesRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ListPalettesResponse(_message.Message):
    __slots__ = ["built_in", "own"]
    BUILT_IN_FIELD_NUMBER: _ClassVar[int]
    OWN_FIELD_NUMBER: _ClassVar[int]
    built_in: _containers.RepeatedCompositeFieldContainer[Palette]
    own: _containers.RepeatedCompositeFieldContainer[Palette]
    def __init__(self, built_in: _Optional[_Iterable[_Union[Palette, _Mapping]]] = ..., own: _Optional[_Iterable[_Union[Palette, _Mapping]]] = ...) -> None: ...

class LocalTime(_message.Message):
    __slots__ = ["has_location", "next_utc_offset_s", "now", "utc_offset_s", "zone"]
    HAS_LOCATION_FIELD_NUMBER: _ClassVar[int]
    NEXT_UTC_OFFSET_S_FIELD_NUMBER: _ClassVar[int]
    NOW_FIELD_NUMBER: _ClassVar[int]
    UTC_OFFSET_S_FIELD_NUMBER: _ClassVar[int]
    ZONE_FIELD_NUMBER: _ClassVar[int]
    has_location: bool
    next_utc_offset_s: int
    now: _timestamp_pb2.Timestamp
    utc_offset_s: int
    zone: str
    def __init__(self, now: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., utc_offset_s: _Optional[int] = ..., next_utc_offset_s: _Optional[int] = ..., zone: _Optional[str] = ..., has_location: bool = ...) -> None: ...

class Media(_message.Message):
    __slots__ = ["name", "parameters"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    name: str
    parameters: _containers.RepeatedCompositeFieldContainer[Parameter]
    def __init__(self, name: _Optional[str] = ..., parameters: _Optional[_Iterable[_Union[Parameter, _Mapping]]] = ...) -> None: ...

class Palette(_message.Message):
    __slots__ = ["colors", "name"]
    COLORS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    colors: _containers.RepeatedScalarFieldContainer[str]
    name: str
    def __init__(self, name: _Optional[str] = ..., colors: _Optional[_Iterable[str]] = ...) -> None: ...

class Parameter(_message.Message):
    __slots__ = ["choices", "default_value", "description", "max", "min", "name", "type"]
    CHOICES_FIELD_NUMBER: _ClassVar[int]
    DEFAULT_VALUE_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    MAX_FIELD_NUMBER: _ClassVar[int]
    MIN_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    choices: _containers.RepeatedScalarFieldContainer[str]
    default_value: _struct_pb2.Value
    description: str
    max: float
    min: float
    name: str
    type: ParameterType
    def __init__(self, name: _Optional[str] = ..., type: _Optional[_Union[ParameterType, str]] = ..., description: _Optional[str] = ..., default_value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ..., min: _Optional[float] = ..., max: _Optional[float] = ..., choices: _Optional[_Iterable[str]] = ...) -> None: ...

class PlayPlaylistRequest(_message.Message):
    __slots__ = ["name", "start_time", "transient"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    TRANSIENT_FIELD_NUMBER: _ClassVar[int]
    name: str
    start_time: _timestamp_pb2.Timestamp
    transient: bool
    def __init__(self, name: _Optional[str] = ..., transient: bool = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class PlayPlaylistResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class PlayPresetRequest(_message.Message):
    __slots__ = ["fade_s", "name", "start_time", "transient"]
    FADE_S_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    TRANSIENT_FIELD_NUMBER: _ClassVar[int]
    fade_s: _wrappers_pb2.DoubleValue
    name: str
    start_time: _timestamp_pb2.Timestamp
    transient: bool
    def __init__(self, name: _Optional[str] = ..., fade_s: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., transient: bool = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class PlayPresetResponse(_message.Message):
    __slots__ = ["warning"]
    WARNING_FIELD_NUMBER: _ClassVar[int]
    warning: _wrappers_pb2.StringValue
    def __init__(self, warning: _Optional[_Union[_wrappers_pb2.StringValue, _Mapping]] = ...) -> None: ...

class Playlist(_message.Message):
    __slots__ = ["entries", "name", "once", "shuffle"]
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    ONCE_FIELD_NUMBER: _ClassVar[int]
    SHUFFLE_FIELD_NUMBER: _ClassVar[int]
    entries: _containers.RepeatedCompositeFieldContainer[PlaylistEntry]
    name: str
    once: bool
    shuffle: bool
    def __init__(self, name: _Optional[str] = ..., entries: _Optional[_Iterable[_Union[PlaylistEntry, _Mapping]]] = ..., once: bool = ..., shuffle: bool = ...) -> None: ...

class PlaylistEntry(_message.Message):
    __slots__ = ["duration_s", "fade_s", "preset"]
    DURATION_S_FIELD_NUMBER: _ClassVar[int]
    FADE_S_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    duration_s: float
    fade_s: _wrappers_pb2.DoubleValue
    preset: str
    def __init__(self, preset: _Optional[str] = ..., duration_s: _Optional[float] = ..., fade_s: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ...) -> None: ...

class Preset(_message.Message):
    __slots__ = ["brightness", "name", "scene"]
    BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SCENE_FIELD_NUMBER: _ClassVar[int]
    brightness: _wrappers_pb2.DoubleValue
    name: str
    scene: Scene
    def __init__(self, name: _Optional[str] = ..., scene: _Optional[_Union[Scene, _Mapping]] = ..., brightness: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ...) -> None: ...

class RenamePresetRequest(_message.Message):
    __slots__ = ["name", "new_name"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NEW_NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    new_name: str
    def __init__(self, name: _Optional[str] = ..., new_name: _Optional[str] = ...) -> None: ...

class RenamePresetResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class SavePaletteRequest(_message.Message):
    __slots__ = ["palette", "previous"]
    PALETTE_FIELD_NUMBER: _ClassVar[int]
    PREVIOUS_FIELD_NUMBER: _ClassVar[int]
    palette: Palette
    previous: Palette
    def __init__(self, palette: _Optional[_Union[Palette, _Mapping]] = ..., previous: _Optional[_Union[Palette, _Mapping]] = ...) -> None: ...

class SavePaletteResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class SavePlaylistRequest(_message.Message):
    __slots__ = ["playlist", "previous"]
    PLAYLIST_FIELD_NUMBER: _ClassVar[int]
    PREVIOUS_FIELD_NUMBER: _ClassVar[int]
    playlist: Playlist
    previous: Playlist
    def __init__(self, playlist: _Optional[_Union[Playlist, _Mapping]] = ..., previous: _Optional[_Union[Playlist, _Mapping]] = ...) -> None: ...

class SavePlaylistResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class SavePresetRequest(_message.Message):
    __slots__ = ["brightness", "name", "scene"]
    BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SCENE_FIELD_NUMBER: _ClassVar[int]
    brightness: _wrappers_pb2.DoubleValue
    name: str
    scene: Scene
    def __init__(self, name: _Optional[str] = ..., scene: _Optional[_Union[Scene, _Mapping]] = ..., brightness: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ...) -> None: ...

class SavePresetResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Scene(_message.Message):
    __slots__ = ["layers"]
    LAYERS_FIELD_NUMBER: _ClassVar[int]
    layers: _containers.RepeatedCompositeFieldContainer[Layer]
    def __init__(self, layers: _Optional[_Iterable[_Union[Layer, _Mapping]]] = ...) -> None: ...

class Schedule(_message.Message):
    __slots__ = ["entries"]
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    entries: _containers.RepeatedCompositeFieldContainer[ScheduleEntry]
    def __init__(self, entries: _Optional[_Iterable[_Union[ScheduleEntry, _Mapping]]] = ...) -> None: ...

class ScheduleEntry(_message.Message):
    __slots__ = ["brightness", "days", "not_after", "not_before", "on", "playlist", "preset", "time"]
    BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    DAYS_FIELD_NUMBER: _ClassVar[int]
    NOT_AFTER_FIELD_NUMBER: _ClassVar[int]
    NOT_BEFORE_FIELD_NUMBER: _ClassVar[int]
    ON_FIELD_NUMBER: _ClassVar[int]
    PLAYLIST_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    brightness: _wrappers_pb2.DoubleValue
    days: _containers.RepeatedScalarFieldContainer[str]
    not_after: str
    not_before: str
    on: _wrappers_pb2.BoolValue
    playlist: str
    preset: str
    time: str
    def __init__(self, time: _Optional[str] = ..., days: _Optional[_Iterable[str]] = ..., preset: _Optional[str] = ..., playlist: _Optional[str] = ..., brightness: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., on: _Optional[_Union[_wrappers_pb2.BoolValue, _Mapping]] = ..., not_before: _Optional[str] = ..., not_after: _Optional[str] = ...) -> None: ...

class SetEffectRequest(_message.Message):
    __slots__ = ["fade_s", "name", "parameters", "speed", "start_time", "transient"]
    class ParametersEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: _struct_pb2.Value
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ...) -> None: ...
    FADE_S_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    SPEED_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    TRANSIENT_FIELD_NUMBER: _ClassVar[int]
    fade_s: _wrappers_pb2.DoubleValue
    name: str
    parameters: _containers.MessageMap[str, _struct_pb2.Value]
    speed: _wrappers_pb2.DoubleValue
    start_time: _timestamp_pb2.Timestamp
    transient: bool
    def __init__(self, name: _Optional[str] = ..., parameters: _Optional[_Mapping[str, _struct_pb2.Value]] = ..., speed: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., fade_s: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., transient: bool = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class SetEffectResponse(_message.Message):
    __slots__ = ["warning"]
    WARNING_FIELD_NUMBER: _ClassVar[int]
    warning: _wrappers_pb2.StringValue
    def __init__(self, warning: _Optional[_Union[_wrappers_pb2.StringValue, _Mapping]] = ...) -> None: ...

class SetSceneRequest(_message.Message):
    __slots__ = ["fade_s", "scene", "start_time", "transient"]
    FADE_S_FIELD_NUMBER: _ClassVar[int]
    SCENE_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    TRANSIENT_FIELD_NUMBER: _ClassVar[int]
    fade_s: _wrappers_pb2.DoubleValue
    scene: Scene
    start_time: _timestamp_pb2.Timestamp
    transient: bool
    def __init__(self, scene: _Optional[_Union[Scene, _Mapping]] = ..., fade_s: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., transient: bool = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class SetSceneResponse(_message.Message):
    __slots__ = ["warning"]
    WARNING_FIELD_NUMBER: _ClassVar[int]
    warning: _wrappers_pb2.StringValue
    def __init__(self, warning: _Optional[_Union[_wrappers_pb2.StringValue, _Mapping]] = ...) -> None: ...

class SetScheduleRequest(_message.Message):
    __slots__ = ["entries", "previous"]
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    PREVIOUS_FIELD_NUMBER: _ClassVar[int]
    entries: _containers.RepeatedCompositeFieldContainer[ScheduleEntry]
    previous: Schedule
    def __init__(self, entries: _Optional[_Iterable[_Union[ScheduleEntry, _Mapping]]] = ..., previous: _Optional[_Union[Schedule, _Mapping]] = ...) -> None: ...

class SetScheduleResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ParameterType(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class BlendMode(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
