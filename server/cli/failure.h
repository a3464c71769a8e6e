#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace dotlight::cli {

enum class Exit : std::uint8_t {
  kFailure = 1,
  kBadInput = 2,
  kNoDaemon = 3,
  kNotAllowed = 4,
  kFaulty = 5
};

inline constexpr const char* kExitHelp =
    "Exit status: 0 done; 1 failed; 2 bad argument or input; 3 no daemon answers;\n"
    "4 the token is missing, wrong or read-only; 5 LEDs are not all healthy, or no chip was found.";

/// An exception that ends the command with an exit status. A `std::invalid_argument` also ends the
/// command, with `Exit::kBadInput`.
class Failure : public std::runtime_error {
 public:
  Failure(Exit exit, const std::string& message) : std::runtime_error(message), exit_(exit) {}

  [[nodiscard]] Exit exit() const { return exit_; }

 private:
  Exit exit_;
};

}  // namespace dotlight::cli
