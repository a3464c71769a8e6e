#pragma once

#include <string>

#include "config/config.h"

namespace dotlight::config {

/// Returns a readable summary of a configuration: the canvas, each bus with its share of the frame
/// time, each chip with its real peak current, and the universes of each input.
std::string Summarize(const Config& config);

}  // namespace dotlight::config
