#pragma once

#include <algorithm>
#include <string>

#include "base/clock.h"
#include "config/parameters.h"
#include "dotlight/v1/state.pb.h"
#include "server/common/api_error.h"
#include "server/library/contents.h"
#include "server/light/state.h"
#include "server/light/weekly_schedule.h"

/// Checks the palettes, presets, playlists and schedule that users save.
namespace dotlight::light {

inline constexpr int kMaxListSize = 256;

/// Refuses a list of `size` items if that is more than `kMaxListSize`. `what` names the items.
void CheckCount(const char* what, int size);

template <typename T>
using Named = google::protobuf::RepeatedPtrField<T>;

/// Returns the item of a list that is called `name`, or null if there is none.
template <typename T>
const T* FindOrNull(const Named<T>& list, const std::string& name) {
  const auto found = std::ranges::find(list, name, &T::name);
  return found == list.end() ? nullptr : &*found;
}

/// Returns the name of a layer's effect or media file.
inline std::string ContentName(const v1::Layer& layer) { return layer.effect() + layer.media(); }
bool SameContent(const v1::Layer& one, const v1::Layer& other);
bool Uses(const v1::Scene& scene, const v1::Layer& content);

void Check(const v1::Palette& palette);
void Check(const v1::Preset& preset);
void Check(const v1::Playlist& playlist, const v1::SceneState& state);
void Check(const v1::Cue& cue, const v1::SceneState& state);
WeeklyTime Check(const v1::ScheduleEntry& entry, const v1::SceneState& state);

inline constexpr const char* kNoLocation =
    "the schedule follows the sun, so the configuration needs 'location: {latitude: N, longitude: "
    "E}'";

/// Returns whether a checked schedule has an entry that needs a location, while there is none.
bool LacksLocation(const Named<v1::ScheduleEntry>& schedule, const config::Config& config);

// The following functions throw if a scene or anything saved still refers to `name`.
void CheckPaletteUnused(const std::string& name, const State& state,
                        const library::Contents& library);
void CheckContentUnused(const v1::Layer& content, const State& state);
void CheckPresetUnused(const std::string& name, const v1::SceneState& state);
void CheckPlaylistUnused(const std::string& name, const v1::SceneState& state);

config::Palettes PalettesOf(const v1::SceneState& state);

/// Checks the fade time of a request, and returns it as a duration.
Duration FadeOf(const google::protobuf::DoubleValue& seconds);

/// Returns a message's `fade_s`, or else the configuration's.
Duration FadeOf(const auto& message, const config::Config& config) {
  return message.has_fade_s() ? FadeOf(message.fade_s()) : config.scene_fade;
}

/// Checks the start time of a request, and returns it as a system time.
SystemTime TimeOf(const google::protobuf::Timestamp& time);

}  // namespace dotlight::light
