#pragma once

#include "dotlight/v1/controller.pb.h"

namespace dotlight::control {

/// What the API can do with the configuration file. The daemon implements it, because a new
/// configuration concerns more than the controller. A refusal throws `ApiError`.
class ConfigFile {
 public:
  virtual ~ConfigFile() = default;

  virtual v1::ReloadConfigResponse Reload() = 0;
  virtual v1::GetConfigResponse Read() = 0;
  virtual v1::SaveConfigResponse Save(const v1::SaveConfigRequest& request) = 0;
};

}  // namespace dotlight::control
