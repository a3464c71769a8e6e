#pragma once

#include <string>
#include <vector>

#include "config/config.h"
#include "server/control/api_error.h"

namespace dotlight::control {

/// No name stands for the whole canvas. Throws `ApiError`.
inline config::Zone FindZone(const config::Config& config, const std::string& name) {
  if (name.empty()) return config.WholeCanvas();
  std::vector<std::string_view> names;
  for (const config::Zone& zone : config.zones) {
    if (zone.name == name) return zone;
    names.push_back(zone.name);
  }
  throw NotFound("zone", name, names);
}

}  // namespace dotlight::control
