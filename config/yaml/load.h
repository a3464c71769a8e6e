#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "config/config.h"
#include "config/parsers/problems.h"

namespace dotlight::config {

/// The kernel's speed for the I²C adapter at a path, if it gives one.
using I2cSpeedProbe = std::function<std::optional<std::uint32_t>(const std::string& path)>;

struct LoadResult {
  std::optional<Config> config;  ///< Absent if there is any error.
  ProblemList problems;
};

LoadResult LoadFile(const std::string& path, const I2cSpeedProbe& probe = {});
/// The files that the text names are looked for in `folder`.
LoadResult LoadText(const std::string& bytes, const I2cSpeedProbe& probe = {},
                    const std::filesystem::path& folder = {});

}  // namespace dotlight::config
