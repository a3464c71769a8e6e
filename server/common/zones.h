#pragma once

#include <string>

#include "config/config.h"
#include "server/common/api_error.h"

namespace dotlight {

/// No name stands for the whole canvas. Throws `ApiError`.
inline config::Zone FindZone(const config::Config& config, const std::string& name) {
  if (name.empty()) return config.WholeCanvas();
  return config.zones[FindIndex(config.zones, "zone", name, &config::Zone::name)];
}

}  // namespace dotlight
