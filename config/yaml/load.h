#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "config/config.h"
#include "config/parsers/problems.h"
#include "config/yaml/named_files.h"

namespace dotlight::config {

/// A function that returns the kernel's speed for the I²C adapter at `path`, if the speed is known.
using I2cSpeedProbe = std::function<std::optional<std::uint32_t>(const std::string& path)>;

inline constexpr auto kTopLevelKeys = std::to_array<std::string_view>(
    {"version", "name",    "listen", "frame_rate", "pacing", "vsync",    "enable", "buses",
     "canvas",  "color",   "power",  "zones",      "idle",   "inputs",   "api",    "wiring",
     "led_map", "library", "fades",  "wall",       "mqtt",   "location", "sound"});

struct LoadResult {
  std::optional<Config> config;  ///< The configuration is absent if there is any error.
  ProblemList problems;
};

LoadResult LoadFile(const std::string& path, const I2cSpeedProbe& probe = {});
/// Loads a configuration from memory. File names in it are relative to `folder`.
LoadResult LoadText(const std::string& bytes, const I2cSpeedProbe& probe = {},
                    const std::filesystem::path& folder = {});
LoadResult LoadText(const std::string& bytes, const I2cSpeedProbe& probe, NamedFiles files);

}  // namespace dotlight::config
