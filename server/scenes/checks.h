#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "base/clock.h"
#include "config/parameters.h"
#include "dotlight/v1/state.pb.h"
#include "server/common/api_error.h"
#include "server/common/names.h"
#include "server/library/contents.h"
#include "server/scenes/weekly_schedule.h"

/// Checks and edits the palettes, presets, playlists and schedule that users save. A refusal throws
/// `ApiError`, or `std::invalid_argument` for a wrong value.
namespace dotlight::scenes {

inline constexpr int kMaxListSize = 256;

/// Refuses a list of `size` items if that is more than `kMaxListSize`. `what` names the items.
void CheckCount(const char* what, int size);

template <typename T>
using Named = google::protobuf::RepeatedPtrField<T>;

/// Adds `item` to the list, or replaces the item that has the same name.
template <typename T>
void Put(Named<T>& list, const char* what, const T& item) {
  CheckName(item.name());
  const auto found =
      std::ranges::find(list, item.name(), [](const T& each) { return each.name(); });
  if (found == list.end()) CheckCount(what, list.size() + 1);
  (found == list.end() ? *list.Add() : *found) = item;
}

template <typename T>
void Remove(Named<T>& list, const char* kind, const std::string& name) {
  list.erase(list.begin() + static_cast<int>(FindIndex(list, kind, name, &T::name)));
}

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
void CheckPaletteUnused(const std::string& name, const v1::SceneState& state,
                        const v1::Scene& playing, const library::Contents& library);
/// `content` is the getter of a layer's effect or of its media file.
void CheckContentUnused(const std::string& name, const std::string& (v1::Layer::*content)() const,
                        const v1::SceneState& state, const v1::Scene& playing);
void CheckPresetUnused(const std::string& name, const v1::SceneState& state);
void CheckPlaylistUnused(const std::string& name, const v1::SceneState& state);

config::Palettes PalettesOf(const v1::SceneState& state);

/// Checks the fade time of a request, and returns it as a duration.
Duration FadeOf(const google::protobuf::DoubleValue& seconds);

/// Checks the start time of a request, and returns it as a system time.
SystemTime TimeOf(const google::protobuf::Timestamp& time);

}  // namespace dotlight::scenes
