#pragma once

#include <string>
#include <vector>

#include "config/config.h"

/// Compares a configuration with an edit of it that has come through the API.
namespace dotlight::config {

/// Returns what the edit does that only the host's administrator may do, as one message each.
/// `new_password` says whether the edit gives the MQTT password itself.
std::vector<std::string> ForbiddenChanges(const Config& before, const Config& after,
                                          bool new_password);

/// Returns whether a peak current or a budget has risen, or a chip is new or differently driven.
bool RaisesCurrent(const Config& before, const Config& after);

}  // namespace dotlight::config
