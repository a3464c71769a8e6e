#pragma once

#include <span>
#include <string>

#include "hal/platform.h"

namespace dotlight::cli {

struct ProbeResult {
  /// A configuration to start from, in YAML. Its comments say what is uncertain.
  std::string configuration;
  std::size_t chips = 0;
};

/// Looks for chips on the given i2c-dev and spidev nodes, without writing any register. Passes on
/// the platform's exceptions, and throws `std::invalid_argument` for a path that is neither kind of
/// node.
ProbeResult Probe(hal::Platform& platform, std::span<const std::string> devices);

}  // namespace dotlight::cli
