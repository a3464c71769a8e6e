#pragma once

#include <string>

#include "config/config.h"
#include "server/common/api_error.h"

namespace dotlight {

/// Returns the zone that is called `name`, or the whole canvas if `name` is empty. Throws
/// `ApiError` if there is no such zone.
inline config::Zone FindZone(const config::Config& config, const std::string& name) {
  if (name.empty()) return config.WholeCanvas();
  return config.zones[FindIndex(config.zones, "zone", name, &config::Zone::name)];
}

}  // namespace dotlight
