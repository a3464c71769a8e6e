#pragma once

#include "dotlight/v1/settings.pb.h"
#include "server/settings/archive.h"
#include "server/settings/options.h"

/// The configuration's part in backups. The caller must keep reloads and edits out meanwhile.
namespace dotlight::settings {

/// Sentences that tell the user what was left out.
using Warnings = std::vector<std::string>;

ConfigCopy CopyConfig(const Options& options, const config::Config& running, Warnings& warnings);

/// Returns the edit that brings a copy back. What an edit may not change stays as it is on this
/// host, and so does the MQTT password if the broker is the same.
v1::SaveConfigRequest EditThatRestores(const ConfigCopy& copy, const Options& options,
                                       const config::Config& running, Warnings& warnings);

}  // namespace dotlight::settings
