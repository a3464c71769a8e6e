#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "base/clock.h"
#include "config/parameters.h"
#include "dotlight/v1/state.pb.h"
#include "server/common/api_error.h"
#include "server/common/names.h"
#include "server/library/library.h"
#include "server/scenes/weekly_schedule.h"

/// The named things that users keep, and the checks on them. Refusals throw `ApiError`, or
/// `std::invalid_argument` for a wrong value.
namespace dotlight::scenes {

inline constexpr int kMaxListSize = 256;

/// For a list that would have `size` items.
void CheckCount(const char* what, int size);

template <typename T>
using Named = google::protobuf::RepeatedPtrField<T>;

/// Adds `item`, or puts it in place of the one of its name.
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
void Check(const v1::Playlist& playlist, const v1::SceneState& state);
void Check(const v1::Cue& cue, const v1::SceneState& state);
WeeklyTime Check(const v1::ScheduleEntry& entry, const v1::SceneState& state);

/// Refuse if something that is kept names the one that is to go.
void CheckPaletteUnused(const std::string& name, const v1::SceneState& state,
                        const v1::Scene& playing, const library::Library& library);
/// `content` gives a layer's effect, or its medium.
void CheckContentUnused(const std::string& name, const std::string& (v1::Layer::*content)() const,
                        const v1::SceneState& state, const v1::Scene& playing);
void CheckPresetUnused(const std::string& name, const v1::SceneState& state);
void CheckPlaylistUnused(const std::string& name, const v1::SceneState& state);

config::Palettes PalettesOf(const v1::SceneState& state);

/// The length of a fade that was asked for.
Duration FadeOf(const google::protobuf::DoubleValue& seconds);

/// A start time that was asked for.
SystemTime TimeOf(const google::protobuf::Timestamp& time);

}  // namespace dotlight::scenes
