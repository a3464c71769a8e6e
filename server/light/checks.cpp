#include "server/light/checks.h"

#include "base/text.h"
#include "config/chip_edits.h"
#include "effects/palette.h"

namespace dotlight::light {
namespace {

[[noreturn]] void ThrowInUse(const std::string& name, const std::string& user) {
  Refuse(ErrorCode::kFailedPrecondition, "{} is used by {}", Quote(name), user);
}

/// Returns whether a scene uses `palette`. If a script is missing, the types of its parameters are
/// unknown, so each of them counts as a palette.
bool UsesPalette(const v1::Scene& scene, const std::string& palette,
                 const library::Contents& library) {
  for (const v1::Layer& layer : scene.layers()) {
    const auto declared = library.ParametersOf(layer.effect());
    for (const auto& [name, value] : layer.parameters()) {
      const auto found = std::ranges::find(declared, name, &effects::Parameter::name);
      if (layer.has_effect() && value.string_value() == palette &&
          (found == declared.end() || found->type == effects::Parameter::Type::kPalette))
        return true;
    }
  }
  return false;
}

template <typename Predicate>
void CheckNoSceneUses(const std::string& name, const State& state, Predicate uses) {
  if (uses(state.saved.cue().scene())) ThrowInUse(name, "the scene that waits for its time");
  if (uses(state.playing.scene)) ThrowInUse(name, "the scene that is playing");
  for (const v1::Preset& preset : state.saved.presets()) {
    if (uses(preset.scene())) ThrowInUse(name, "the preset " + Quote(preset.name()));
  }
}

WeeklyTime WeeklyTimeOf(const v1::ScheduleEntry& entry) {
  WeeklyTime time =
      WeeklyTime::Parse(entry.time(), std::vector(entry.days().begin(), entry.days().end()));
  const auto parse_bound = [](const char* name, const std::string& text) {
    std::optional<TimeOfDay> bound;
    if (!text.empty()) WithSubject(name, [&] { bound = TimeOfDay::Parse(text); });
    return bound;
  };
  const auto& first = time.not_before = parse_bound("not_before", entry.not_before());
  const auto& last = time.not_after = parse_bound("not_after", entry.not_after());
  if (first && last && first->sun == last->sun && first->time > last->time) {
    Refuse("not_before is {}, which is later than not_after, {}", entry.not_before(),
           entry.not_after());
  }
  return time;
}

}  // namespace

void CheckCount(const char* what, int size) {
  if (size > kMaxListSize)
    Refuse(ErrorCode::kResourceExhausted, "the limit is {} {}", kMaxListSize, what);
}

bool SameContent(const v1::Layer& one, const v1::Layer& other) {
  return one.effect() == other.effect() && one.media() == other.media();
}

bool Uses(const v1::Scene& scene, const v1::Layer& content) {
  return std::ranges::any_of(scene.layers(), std::bind_front(SameContent, content));
}

void Check(const v1::Palette& palette) {
  if (std::ranges::count(effects::BuiltInPalettes(), Lowercase(palette.name()),
                         &effects::NamedPalette::name) > 0) {
    Refuse("{} is the name of a built-in palette", Quote(palette.name()));
  }
  if (palette.colors().empty() ||
      static_cast<std::size_t>(palette.colors_size()) > effects::Palette::kMaxStops) {
    Refuse("a palette has 1 to {} colours, not {}", effects::Palette::kMaxStops,
           palette.colors_size());
  }
  for (const std::string& color : palette.colors()) config::ParseColor(color);
}

void Check(const v1::Preset& preset) {
  if (preset.has_brightness() &&
      config::CheckFraction("brightness", preset.brightness().value()) == 0)
    Refuse("a preset's brightness must be above 0; leave it out, or switch the light off");
}

void Check(const v1::Playlist& playlist, const v1::SceneState& state) {
  if (playlist.entries().empty()) Refuse("a playlist needs at least one entry");
  CheckCount("entries", playlist.entries_size());
  for (const v1::PlaylistEntry& entry : playlist.entries()) {
    FindMessage(state.presets(), "preset", entry.preset());
    config::CheckRange("duration_s", entry.duration_s(), 0.5, 7 * 86'400);
    FadeOf(entry.fade_s());
  }
}

void Check(const v1::Cue& cue, const v1::SceneState& state) {
  FadeOf(cue.fade_s());
  TimeOf(cue.start_time());
  if (!cue.playlist().empty()) FindMessage(state.playlists(), "playlist", cue.playlist());
}

WeeklyTime Check(const v1::ScheduleEntry& entry, const v1::SceneState& state) {
  CheckCount("days", entry.days_size());
  const WeeklyTime time = WeeklyTimeOf(entry);
  if (entry.has_preset()) FindMessage(state.presets(), "preset", entry.preset());
  if (entry.has_playlist()) FindMessage(state.playlists(), "playlist", entry.playlist());
  config::CheckFraction("brightness", entry.brightness().value());
  if (!entry.has_preset() && !entry.has_playlist() && !entry.has_brightness() && !entry.has_on())
    Refuse("the entry for {} needs a preset, a playlist, a brightness or 'on'", entry.time());
  return time;
}

bool LacksLocation(const Named<v1::ScheduleEntry>& schedule, const config::Config& config) {
  return !config.location && std::ranges::any_of(schedule, [](const v1::ScheduleEntry& entry) {
    return WeeklyTimeOf(entry).follows_sun();
  });
}

void CheckPaletteUnused(const std::string& name, const State& state,
                        const library::Contents& library) {
  CheckNoSceneUses(name, state,
                   [&](const v1::Scene& scene) { return UsesPalette(scene, name, library); });
}

void CheckContentUnused(const v1::Layer& content, const State& state) {
  CheckNoSceneUses(ContentName(content), state,
                   [&](const v1::Scene& scene) { return Uses(scene, content); });
}

void CheckPresetUnused(const std::string& name, const v1::SceneState& state) {
  for (const v1::Playlist& playlist : state.playlists()) {
    for (const v1::PlaylistEntry& entry : playlist.entries()) {
      if (entry.preset() == name) ThrowInUse(name, "the playlist " + Quote(playlist.name()));
    }
  }
  for (const v1::ScheduleEntry& entry : state.schedule()) {
    if (entry.preset() == name) ThrowInUse(name, "the schedule, at " + entry.time());
  }
}

void CheckPlaylistUnused(const std::string& name, const v1::SceneState& state) {
  for (const v1::ScheduleEntry& entry : state.schedule()) {
    if (entry.playlist() == name) ThrowInUse(name, "the schedule, at " + entry.time());
  }
}

config::Palettes PalettesOf(const v1::SceneState& state) {
  config::Palettes palettes;
  for (const v1::Palette& palette : state.palettes()) {
    for (const std::string& color : palette.colors())
      palettes[palette.name()].push_back(config::ParseColor(color));
  }
  return palettes;
}

Duration FadeOf(const google::protobuf::DoubleValue& seconds) {
  return std::chrono::round<Duration>(
      Seconds(config::CheckRange("fade_s", seconds.value(), 0, 86'400)));
}

SystemTime TimeOf(const google::protobuf::Timestamp& time) {
  // A `SystemTime` counts nanoseconds in 64 bits, so it would overflow in the year 2262.
  constexpr std::int64_t kYear2200 = 7'258'118'400;
  if (time.seconds() < 0 || time.seconds() >= kYear2200 || time.nanos() < 0 ||
      time.nanos() > 999'999'999)
    Refuse("a start time must be from 1970 to 2199");
  return SystemTime(std::chrono::seconds(time.seconds()) + Duration(time.nanos()));
}

}  // namespace dotlight::light
