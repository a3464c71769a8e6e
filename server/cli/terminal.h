#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "base/text.h"
#include "effects/canvas.h"

namespace dotlight::cli {

/// Prints to the standard output, so that no name in the text can reorder a line.
template <typename... Arguments>
void Print(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  fmt::print("{}",
             EscapeLayoutControls(fmt::format(format, std::forward<Arguments>(arguments)...)));
}

/// A progress bar that is redrawn in place on standard error. It draws nothing unless standard
/// error is a terminal.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  /// Draws the bar with `note` beside it. `done` is from 0 to 1.
  void Show(double done, std::string_view note);

 private:
  std::string shown_;
};

/// Returns an 8-bit RGB picture as lines of coloured half blocks, scaled to fit the terminal.
std::string DrawInText(std::string_view rgb, effects::Size size);

}  // namespace dotlight::cli
