#pragma once

#include "server/control/config_file.h"
#include "server/daemon/options.h"

/// The configuration's part in backups. A refusal throws `ApiError`. The caller must keep reloads
/// and edits out meanwhile.
namespace dotlight::daemon {

control::ConfigCopy CopyConfig(const Options& options, const config::Config& running,
                               control::Warnings& warnings);

/// Returns the edit that brings a copy back. What an edit may not change stays as it is on this
/// host, and so does the MQTT password if the broker is the same.
v1::SaveConfigRequest EditThatRestores(const control::ConfigCopy& copy, const Options& options,
                                       const config::Config& running, control::Warnings& warnings);

}  // namespace dotlight::daemon
