#pragma once

#include <string_view>

namespace dotlight::daemon {

/// Sends the log to the standard error. Every message is escaped, so that it is one line and no
/// text from a user can act on a terminal. In systemd's journal a line has a priority, and no time
/// of its own.
void StartLog();

/// Writes a line as it is to the standard error, with a priority if that is the journal.
void PrintProblem(std::string_view line, bool fatal);

}  // namespace dotlight::daemon
