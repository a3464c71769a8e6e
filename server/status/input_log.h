#pragma once

#include <set>
#include <string>
#include <vector>

#include "server/inputs/status.h"

namespace dotlight::status {

/// Decides what to log about the inputs: which senders are sending, and why their data may not be
/// shown. Each condition is logged once for as long as it lasts, and at most `kLinesPerMinute`
/// lines are logged in a minute. Only one thread may use the log.
class InputLog {
 public:
  static constexpr std::size_t kLinesPerMinute = 12;

  struct Line {
    bool warning = false;
    std::string text;
  };

  /// Returns the lines to log now.
  std::vector<Line> Update(const std::vector<inputs::InputStatus>& inputs,
                           const std::string& off_reason, TimePoint now);

 private:
  std::set<std::string> logged_;
  TimePoint minute_ends_;
  std::size_t lines_ = 0;  ///< The number of lines logged in the current minute.
};

}  // namespace dotlight::status
