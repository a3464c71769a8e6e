#pragma once

#include "dotlight/v1/settings.pb.h"

namespace dotlight::status {

/// Makes the default logger keep its last entries in memory. Call it before any thread starts.
void KeepRecentLog();

/// Returns the entries that are kept. Any thread may call it.
v1::GetLogResponse RecentLog();

}  // namespace dotlight::status
