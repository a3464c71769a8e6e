#pragma once

#include <set>
#include <string>
#include <vector>

#include "server/inputs/status.h"

namespace dotlight::control {

/// Says who sends, and why what they send may not show. Each thing is said once while it lasts, and
/// however much there is to say, only so many lines a minute. Belongs to one thread.
class InputLog {
 public:
  static constexpr std::size_t kLinesPerMinute = 12;

  struct Line {
    bool warning = false;
    std::string text;
  };

  /// Gives what is to be logged now.
  std::vector<Line> Update(const std::vector<inputs::InputStatus>& inputs, TimePoint now);

 private:
  std::set<std::string> known_;
  TimePoint minute_ends_;
  std::size_t lines_ = 0;  ///< In this minute.
};

}  // namespace dotlight::control
