#pragma once

#include <string>
#include <vector>

#include "config/config.h"
#include "server/control/api_error.h"

namespace dotlight::control {

/// No name stands for the whole canvas. Throws `ApiError`.
inline effects::Rect FindZone(const config::Config& config, const std::string& name) {
  if (name.empty()) return {0, 0, config.canvas};
  std::vector<std::string_view> names;
  for (const config::Zone& zone : config.zones) {
    if (zone.name == name) return zone.rect;
    names.push_back(zone.name);
  }
  throw NotFound("zone", name, names);
}

}  // namespace dotlight::control
