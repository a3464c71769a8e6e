#pragma once

#include <string>
#include <string_view>

#include "effects/canvas.h"

namespace dotlight::cli {

/// A line on standard error that is drawn over and over, if that is a terminal.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  /// `done` is from 0 to 1.
  void Show(double done, std::string_view note);

 private:
  std::string shown_;
};

/// A picture in 8-bit RGB as lines of coloured half blocks, scaled to fit the terminal.
std::string DrawInText(std::string_view rgb, effects::Size size);

}  // namespace dotlight::cli
