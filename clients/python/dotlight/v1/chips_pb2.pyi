from dotlight.v1 import status_pb2 as _status_pb2
from google.protobuf import wrappers_pb2 as _wrappers_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

ANIMATION_COMMAND_CONTINUE: AnimationCommand
ANIMATION_COMMAND_PAUSE: AnimationCommand
ANIMATION_COMMAND_START: AnimationCommand
ANIMATION_COMMAND_STOP: AnimationCommand
ANIMATION_COMMAND_UNSPECIFIED: AnimationCommand
DESCRIPTOR: _descriptor.FileDescriptor
DOT_STATE_HEALTHY: DotState
DOT_STATE_OFF: DotState
DOT_STATE_OPEN: DotState
DOT_STATE_SHORT: DotState
DOT_STATE_UNKNOWN: DotState
DOT_STATE_UNSPECIFIED: DotState
PLAYBACK_PAUSED: Playback
PLAYBACK_PLAYING: Playback
PLAYBACK_STOPPED: Playback
PLAYBACK_UNSPECIFIED: Playback

class ChipTest(_message.Message):
    __slots__ = ["dots", "name"]
    DOTS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    dots: _containers.RepeatedCompositeFieldContainer[Dot]
    name: str
    def __init__(self, name: _Optional[str] = ..., dots: _Optional[_Iterable[_Union[Dot, _Mapping]]] = ...) -> None: ...

class ControlAnimationRequest(_message.Message):
    __slots__ = ["chip", "command"]
    CHIP_FIELD_NUMBER: _ClassVar[int]
    COMMAND_FIELD_NUMBER: _ClassVar[int]
    chip: str
    command: AnimationCommand
    def __init__(self, chip: _Optional[str] = ..., command: _Optional[_Union[AnimationCommand, str]] = ...) -> None: ...

class ControlAnimationResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Dot(_message.Message):
    __slots__ = ["current", "group", "led", "line", "peak_current_ma", "pixel", "sink", "state"]
    CURRENT_FIELD_NUMBER: _ClassVar[int]
    GROUP_FIELD_NUMBER: _ClassVar[int]
    LED_FIELD_NUMBER: _ClassVar[int]
    LINE_FIELD_NUMBER: _ClassVar[int]
    PEAK_CURRENT_MA_FIELD_NUMBER: _ClassVar[int]
    PIXEL_FIELD_NUMBER: _ClassVar[int]
    SINK_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    current: float
    group: int
    led: str
    line: int
    peak_current_ma: float
    pixel: _status_pb2.DotPixel
    sink: int
    state: DotState
    def __init__(self, line: _Optional[int] = ..., sink: _Optional[int] = ..., led: _Optional[str] = ..., pixel: _Optional[_Union[_status_pb2.DotPixel, _Mapping]] = ..., state: _Optional[_Union[DotState, str]] = ..., group: _Optional[int] = ..., current: _Optional[float] = ..., peak_current_ma: _Optional[float] = ...) -> None: ...

class DotSelector(_message.Message):
    __slots__ = ["line", "sink"]
    LINE_FIELD_NUMBER: _ClassVar[int]
    SINK_FIELD_NUMBER: _ClassVar[int]
    line: _wrappers_pb2.UInt32Value
    sink: _wrappers_pb2.UInt32Value
    def __init__(self, line: _Optional[_Union[_wrappers_pb2.UInt32Value, _Mapping]] = ..., sink: _Optional[_Union[_wrappers_pb2.UInt32Value, _Mapping]] = ...) -> None: ...

class GetChipRequest(_message.Message):
    __slots__ = ["chip"]
    CHIP_FIELD_NUMBER: _ClassVar[int]
    chip: str
    def __init__(self, chip: _Optional[str] = ...) -> None: ...

class GetChipResponse(_message.Message):
    __slots__ = ["brightness", "budget_ma", "dots", "group_brightness", "playback", "standby", "tuning"]
    BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    BUDGET_MA_FIELD_NUMBER: _ClassVar[int]
    DOTS_FIELD_NUMBER: _ClassVar[int]
    GROUP_BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    PLAYBACK_FIELD_NUMBER: _ClassVar[int]
    STANDBY_FIELD_NUMBER: _ClassVar[int]
    TUNING_FIELD_NUMBER: _ClassVar[int]
    brightness: float
    budget_ma: float
    dots: _containers.RepeatedCompositeFieldContainer[Dot]
    group_brightness: _containers.RepeatedScalarFieldContainer[float]
    playback: Playback
    standby: bool
    tuning: _containers.RepeatedCompositeFieldContainer[TuningField]
    def __init__(self, tuning: _Optional[_Iterable[_Union[TuningField, _Mapping]]] = ..., brightness: _Optional[float] = ..., group_brightness: _Optional[_Iterable[float]] = ..., budget_ma: _Optional[float] = ..., standby: bool = ..., playback: _Optional[_Union[Playback, str]] = ..., dots: _Optional[_Iterable[_Union[Dot, _Mapping]]] = ...) -> None: ...

class GetSelfTestRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetSelfTestResponse(_message.Message):
    __slots__ = ["chips", "progress", "running"]
    CHIPS_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    RUNNING_FIELD_NUMBER: _ClassVar[int]
    chips: _containers.RepeatedCompositeFieldContainer[ChipTest]
    progress: float
    running: bool
    def __init__(self, running: bool = ..., progress: _Optional[float] = ..., chips: _Optional[_Iterable[_Union[ChipTest, _Mapping]]] = ...) -> None: ...

class Keyframe(_message.Message):
    __slots__ = ["color", "time_ms"]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    TIME_MS_FIELD_NUMBER: _ClassVar[int]
    color: str
    time_ms: int
    def __init__(self, time_ms: _Optional[int] = ..., color: _Optional[str] = ...) -> None: ...

class LightDotsRequest(_message.Message):
    __slots__ = ["chip", "color", "dots", "duration_ms"]
    CHIP_FIELD_NUMBER: _ClassVar[int]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    DOTS_FIELD_NUMBER: _ClassVar[int]
    DURATION_MS_FIELD_NUMBER: _ClassVar[int]
    chip: str
    color: str
    dots: _containers.RepeatedCompositeFieldContainer[DotSelector]
    duration_ms: int
    def __init__(self, chip: _Optional[str] = ..., dots: _Optional[_Iterable[_Union[DotSelector, _Mapping]]] = ..., color: _Optional[str] = ..., duration_ms: _Optional[int] = ...) -> None: ...

class LightDotsResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class PlayAnimationRequest(_message.Message):
    __slots__ = ["chip", "color", "delay_ms", "hold_ms", "keyframes", "passes", "pattern", "period_ms", "pixels"]
    CHIP_FIELD_NUMBER: _ClassVar[int]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    DELAY_MS_FIELD_NUMBER: _ClassVar[int]
    HOLD_MS_FIELD_NUMBER: _ClassVar[int]
    KEYFRAMES_FIELD_NUMBER: _ClassVar[int]
    PASSES_FIELD_NUMBER: _ClassVar[int]
    PATTERN_FIELD_NUMBER: _ClassVar[int]
    PERIOD_MS_FIELD_NUMBER: _ClassVar[int]
    PIXELS_FIELD_NUMBER: _ClassVar[int]
    chip: str
    color: str
    delay_ms: int
    hold_ms: int
    keyframes: _containers.RepeatedCompositeFieldContainer[Keyframe]
    passes: int
    pattern: str
    period_ms: int
    pixels: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, chip: _Optional[str] = ..., pixels: _Optional[_Iterable[int]] = ..., pattern: _Optional[str] = ..., color: _Optional[str] = ..., period_ms: _Optional[int] = ..., keyframes: _Optional[_Iterable[_Union[Keyframe, _Mapping]]] = ..., passes: _Optional[int] = ..., delay_ms: _Optional[int] = ..., hold_ms: _Optional[int] = ...) -> None: ...

class PlayAnimationResponse(_message.Message):
    __slots__ = ["delay_ms", "hold_ms", "keyframe_times_ms", "period_ms", "ramps"]
    DELAY_MS_FIELD_NUMBER: _ClassVar[int]
    HOLD_MS_FIELD_NUMBER: _ClassVar[int]
    KEYFRAME_TIMES_MS_FIELD_NUMBER: _ClassVar[int]
    PERIOD_MS_FIELD_NUMBER: _ClassVar[int]
    RAMPS_FIELD_NUMBER: _ClassVar[int]
    delay_ms: int
    hold_ms: int
    keyframe_times_ms: _containers.RepeatedScalarFieldContainer[int]
    period_ms: int
    ramps: int
    def __init__(self, period_ms: _Optional[int] = ..., keyframe_times_ms: _Optional[_Iterable[int]] = ..., delay_ms: _Optional[int] = ..., hold_ms: _Optional[int] = ..., ramps: _Optional[int] = ...) -> None: ...

class ReadRegistersRequest(_message.Message):
    __slots__ = ["chip"]
    CHIP_FIELD_NUMBER: _ClassVar[int]
    chip: str
    def __init__(self, chip: _Optional[str] = ...) -> None: ...

class ReadRegistersResponse(_message.Message):
    __slots__ = ["blocks"]
    BLOCKS_FIELD_NUMBER: _ClassVar[int]
    blocks: _containers.RepeatedCompositeFieldContainer[RegisterBlock]
    def __init__(self, blocks: _Optional[_Iterable[_Union[RegisterBlock, _Mapping]]] = ...) -> None: ...

class RegisterBlock(_message.Message):
    __slots__ = ["address", "name", "values"]
    ADDRESS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    address: int
    name: str
    values: bytes
    def __init__(self, name: _Optional[str] = ..., address: _Optional[int] = ..., values: _Optional[bytes] = ...) -> None: ...

class SetChipRequest(_message.Message):
    __slots__ = ["brightness", "budget_ma", "chip", "current_ma", "group_brightness", "tuning"]
    class TuningEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    BUDGET_MA_FIELD_NUMBER: _ClassVar[int]
    CHIP_FIELD_NUMBER: _ClassVar[int]
    CURRENT_MA_FIELD_NUMBER: _ClassVar[int]
    GROUP_BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    TUNING_FIELD_NUMBER: _ClassVar[int]
    brightness: _wrappers_pb2.DoubleValue
    budget_ma: _wrappers_pb2.DoubleValue
    chip: str
    current_ma: _containers.RepeatedScalarFieldContainer[float]
    group_brightness: _containers.RepeatedScalarFieldContainer[float]
    tuning: _containers.ScalarMap[str, str]
    def __init__(self, chip: _Optional[str] = ..., tuning: _Optional[_Mapping[str, str]] = ..., brightness: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ..., group_brightness: _Optional[_Iterable[float]] = ..., current_ma: _Optional[_Iterable[float]] = ..., budget_ma: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ...) -> None: ...

class SetChipResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class SetDotsRequest(_message.Message):
    __slots__ = ["chip", "current", "dots", "group", "on"]
    CHIP_FIELD_NUMBER: _ClassVar[int]
    CURRENT_FIELD_NUMBER: _ClassVar[int]
    DOTS_FIELD_NUMBER: _ClassVar[int]
    GROUP_FIELD_NUMBER: _ClassVar[int]
    ON_FIELD_NUMBER: _ClassVar[int]
    chip: str
    current: _wrappers_pb2.DoubleValue
    dots: _containers.RepeatedCompositeFieldContainer[DotSelector]
    group: _wrappers_pb2.UInt32Value
    on: _wrappers_pb2.BoolValue
    def __init__(self, chip: _Optional[str] = ..., dots: _Optional[_Iterable[_Union[DotSelector, _Mapping]]] = ..., on: _Optional[_Union[_wrappers_pb2.BoolValue, _Mapping]] = ..., group: _Optional[_Union[_wrappers_pb2.UInt32Value, _Mapping]] = ..., current: _Optional[_Union[_wrappers_pb2.DoubleValue, _Mapping]] = ...) -> None: ...

class SetDotsResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class SetPowerBudgetRequest(_message.Message):
    __slots__ = ["budget_ma"]
    BUDGET_MA_FIELD_NUMBER: _ClassVar[int]
    budget_ma: float
    def __init__(self, budget_ma: _Optional[float] = ...) -> None: ...

class SetPowerBudgetResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class SetStandbyRequest(_message.Message):
    __slots__ = ["chip", "standby"]
    CHIP_FIELD_NUMBER: _ClassVar[int]
    STANDBY_FIELD_NUMBER: _ClassVar[int]
    chip: str
    standby: bool
    def __init__(self, chip: _Optional[str] = ..., standby: bool = ...) -> None: ...

class SetStandbyResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class SetWhiteBalanceRequest(_message.Message):
    __slots__ = ["gains"]
    GAINS_FIELD_NUMBER: _ClassVar[int]
    gains: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, gains: _Optional[_Iterable[float]] = ...) -> None: ...

class SetWhiteBalanceResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class StartSelfTestRequest(_message.Message):
    __slots__ = ["chip"]
    CHIP_FIELD_NUMBER: _ClassVar[int]
    chip: str
    def __init__(self, chip: _Optional[str] = ...) -> None: ...

class StartSelfTestResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class TuningField(_message.Message):
    __slots__ = ["choices", "name", "values"]
    CHOICES_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    choices: _containers.RepeatedScalarFieldContainer[str]
    name: str
    values: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, name: _Optional[str] = ..., values: _Optional[_Iterable[str]] = ..., choices: _Optional[_Iterable[str]] = ...) -> None: ...

class DotState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Playback(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class AnimationCommand(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
