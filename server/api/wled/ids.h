#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dotlight/v1/state.pb.h"
#include "server/common/state_folder.h"

/// WLED's clients store the numbers of effects, palettes and presets, and know a light by its MAC
/// address. So these are given out once, and saved.
namespace dotlight::api::wled {

using NameList = google::protobuf::RepeatedPtrField<std::string>;

/// Loads the saved numbers. A light that has no MAC address yet gets one.
v1::WledState LoadIds(const StateFolder& folder);
void SaveIds(const StateFolder& folder, const v1::WledState& ids);

/// Adds the `names` that `list` lacks. The place of a name that is gone is reused only when the
/// list has reached `limit`. Returns whether the list has changed.
bool AssignIds(const std::vector<std::string>& names, int limit, NameList& list);

std::optional<int> IdOf(const NameList& list, const std::string& name);

}  // namespace dotlight::api::wled
