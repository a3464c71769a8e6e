#pragma once

namespace dotlight::daemon {

/// Sends the log to the standard error. Every message is escaped, so that it is one line and no
/// text from a user can act on a terminal.
void StartLog();

}  // namespace dotlight::daemon
