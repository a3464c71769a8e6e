#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <system_error>
#include <vector>

#include "config/config.h"
#include "server/api/auth/tls.h"

namespace dotlight::settings {

/// The values of the daemon's command-line flags.
struct Options {
  std::string config;
  std::string listen;
  std::string state_dir;
  bool simulate = false;
  std::vector<std::string> quirks{};  ///< The names of the simulated chips' quirks.

  [[nodiscard]] std::filesystem::path state_folder() const;
  /// Returns the folder that the configuration's file names are relative to.
  [[nodiscard]] std::filesystem::path config_folder() const;
  /// Returns the folder for the journal of a save. The configuration lies there, after any link.
  [[nodiscard]] std::filesystem::path journal_folder() const;
};

/// Finishes a save or a restore that a kill or a power cut has interrupted.
std::error_code FinishInterruptedSaves(const Options& options);

/// A checked configuration, with the certificate and the key that it names.
struct LoadedConfig {
  config::Config config;
  std::optional<api::Tls> tls;
};

struct ReadResult {
  std::optional<LoadedConfig> loaded;  ///< The configuration is absent if there is any error.
  std::vector<std::string> messages;   ///< The errors and warnings, one line each.
};

/// Applies the flags to a configuration, and reads its certificate. Throws `std::invalid_argument`.
LoadedConfig CompleteConfig(config::Config config, const Options& options);

/// Reads the configuration file as it is now, and applies the flags to it.
ReadResult ReadConfig(const Options& options);

}  // namespace dotlight::settings
