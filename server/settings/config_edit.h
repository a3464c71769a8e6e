#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "dotlight/v1/settings.pb.h"
#include "server/settings/options.h"

/// Reads and edits the configuration file for the API. The caller must
/// keep reloads and other edits out meanwhile.
namespace dotlight::settings {

void RequireEditable(const config::Config& config);

/// Throws `std::invalid_argument` unless an edit may bring a table of this name.
void CheckTableName(const std::string& name);

v1::GetConfigResponse ReadConfigFile(const Options& options, const config::Config& running);

/// An edit that has been checked.
class ConfigEdit {
 public:
  /// Checks an edit, and changes nothing. Mistakes in it do not throw, but are in `response`.
  ConfigEdit(const Options& options, const config::Config& running,
             const v1::SaveConfigRequest& request);

  [[nodiscard]] const v1::SaveConfigResponse& response() const { return response_; }
  /// Returns the new configuration, or throws with the mistakes.
  [[nodiscard]] config::Config Config() const;

  /// Writes the files, and keeps what they held under NAME.last-good if that was a good
  /// configuration. Returns the new revision.
  [[nodiscard]] std::string Write() const;

 private:
  void Check(const config::Config& before, const v1::SaveConfigRequest& request);
  void AddProblem(const std::string& message, int line = 0, bool warning = false);

  const Options& options_;
  bool old_is_good_ = false;
  std::set<config::NamedFile> old_files_;
  std::string text_;
  std::map<std::string, std::string> tables_;
  std::optional<config::Config> config_;
  v1::SaveConfigResponse response_;
};

}  // namespace dotlight::settings
