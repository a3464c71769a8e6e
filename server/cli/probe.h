#pragma once

#include <span>
#include <string>

#include "hal/platform.h"

namespace dotlight::cli {

struct Probed {
  std::string configuration;  ///< To start from, in YAML. What is in doubt is in its comments.
  std::size_t chips = 0;
};

/// Looks for chips on these i2c-dev and spidev nodes. It writes no register. Throws what the
/// platform does, or `std::invalid_argument` for a path that names neither kind.
Probed Probe(hal::Platform& platform, std::span<const std::string> devices);

}  // namespace dotlight::cli
