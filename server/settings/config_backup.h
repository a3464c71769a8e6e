#pragma once

#include <string>
#include <vector>

#include "server/settings/config_edit.h"

/// The configuration's part in backups. The caller must keep reloads and edits out meanwhile.
namespace dotlight::settings {

/// Sentences that tell the user what was left out.
using Warnings = std::vector<std::string>;

/// The most bytes that the tables of a backup may have together.
inline constexpr std::size_t kMaxTableBytes = std::size_t{20} << 20;

/// Returns a copy without secrets. Each table gets a name with which it can lie beside the
/// configuration on any host.
ConfigCopy CopyConfig(const Options& options, const StoredConfig& stored, Warnings& warnings);

/// Changes a copy so that it suits this host, as far as that is possible. What an edit may not
/// change stays as it is on this host, and so does the MQTT password if the broker is the same.
void AdaptToHost(ConfigCopy& copy, const Options& options, const StoredConfig& stored,
                 Warnings& warnings);

}  // namespace dotlight::settings
