#pragma once

#include <map>
#include <string>
#include <vector>

#include "dotlight/v1/controller.pb.h"

namespace dotlight::control {

/// The configuration and its tables, as a backup holds them. The text has no password.
struct ConfigCopy {
  std::string text;
  std::map<std::string, std::string> tables;
};

/// Sentences that tell the user what was left out.
using Warnings = std::vector<std::string>;

/// What the API can do with the configuration file. The daemon implements it, because a new
/// configuration concerns more than the controller. A refusal throws `ApiError`.
class ConfigFile {
 public:
  virtual ~ConfigFile() = default;

  virtual v1::ReloadConfigResponse Reload() = 0;
  virtual v1::GetConfigResponse Read() = 0;
  virtual v1::SaveConfigResponse Save(const v1::SaveConfigRequest& request) = 0;
  virtual v1::FindChipsResponse FindChips() = 0;
  virtual ConfigCopy Copy(Warnings& warnings) = 0;
  /// Saves a copy, except for what belongs to this host.
  virtual void Restore(const ConfigCopy& copy, Warnings& warnings) = 0;
};

}  // namespace dotlight::control
