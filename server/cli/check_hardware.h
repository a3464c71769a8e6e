#pragma once

#include <string>
#include <vector>

namespace dotlight::cli {

struct CheckOptions {
  std::string config = "/etc/dotlight/dotlight.yaml";
  bool no_questions = false;
  bool simulate = false;
  std::vector<std::string> quirks;
};

/// Checks the chips of a configuration. It asks its questions on the standard error, and prints the
/// report on the standard output.
void CheckHardware(const CheckOptions& options);

}  // namespace dotlight::cli
