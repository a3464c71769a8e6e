#pragma once

#include <map>
#include <optional>
#include <string>

#include "base/file_transaction.h"
#include "config/parsers/problems.h"
#include "dotlight/v1/settings.pb.h"
#include "server/settings/options.h"

/// Reads and edits the configuration file for the API. The caller must
/// keep reloads and other edits out meanwhile.
namespace dotlight::settings {

/// The text of a configuration, and its tables by their names.
struct ConfigCopy {
  std::string text;
  std::map<std::string, std::string> tables;
};

void RequireEditable(const config::Config& config);

/// Throws `std::invalid_argument` unless an edit may bring a table of this name.
void CheckTableName(const std::string& name);

/// The configuration as it is on the disk, where an administrator may have changed it. If
/// that has a mistake, this is the running one.
struct StoredConfig {
  StoredConfig(const Options& options, const config::Config& running);

  /// Returns whether a table may take this name, because no other file would be lost.
  [[nodiscard]] bool HasRoomFor(const Options& options, const std::string& name,
                                const std::string& text) const;

  config::Config config;
  bool good = false;
  config::ProblemList mistakes;
};

v1::GetConfigResponse ReadConfigFile(const Options& options, const config::Config& running);

/// Returns a text that changes whenever the configuration's file or one of its tables does.
std::string RevisionOf(const Options& options, const config::Config& config);

/// An edit that has been checked.
class ConfigEdit {
 public:
  /// Checks an edit, and changes nothing. Mistakes in it do not throw, but are in `response`. The
  /// arguments must outlive the edit.
  ConfigEdit(const Options& options, const StoredConfig& stored, const std::string& text,
             const std::map<std::string, std::string>& tables);

  [[nodiscard]] const v1::SaveConfigResponse& response() const { return response_; }
  /// Returns the new configuration, or nothing if the edit has a mistake.
  [[nodiscard]] const std::optional<config::Config>& config() const { return config_; }
  /// Returns the mistakes as one line.
  [[nodiscard]] std::string Mistakes() const;

  /// Adds the new files to a transaction. The old ones are kept as NAME.last-good, if they were a
  /// good configuration. Throws `std::system_error`.
  void AddTo(FileTransaction& files) const;

 private:
  void Check(const std::string& text);
  void AddProblem(const std::string& message, int line = 0, bool warning = false);

  const Options& options_;
  const StoredConfig& stored_;
  const std::map<std::string, std::string>& tables_;
  std::string text_;
  std::optional<config::Config> config_;
  v1::SaveConfigResponse response_;
};

}  // namespace dotlight::settings
