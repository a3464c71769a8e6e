#pragma once

#include <optional>
#include <string>
#include <vector>

#include "config/config.h"

namespace dotlight::daemon {

/// What the flags say.
struct Options {
  std::string config;
  std::string listen;
  std::string state_dir;
  bool simulate = false;
};

/// The configuration as the file and the flags have it now.
struct Reading {
  std::optional<config::Config> config;  ///< Absent if there is any error.
  std::vector<std::string> messages;     ///< Errors and warnings, a line each.
};

Reading ReadConfig(const Options& options);

}  // namespace dotlight::daemon
