#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace dotlight::config {

enum class Severity : std::uint8_t { kWarning, kError };

/// Counted from 1. Line 0 stands for the file as a whole.
struct Position {
  int line = 0;
  int column = 0;
};

struct Problem {
  Severity severity = Severity::kError;
  Position position;
  std::string message;

  /// "file:line:column: error: message", as editors read it.
  [[nodiscard]] std::string Format(std::string_view file) const;
};

/// What is wrong with one file. Keeps the first `kMaxKept` of each severity, and counts them all.
class ProblemList {
 public:
  static constexpr std::size_t kMaxKept = 100;

  void Add(Severity severity, Position position, std::string message);

  [[nodiscard]] std::size_t errors() const { return errors_; }

  /// In the order of the file.
  [[nodiscard]] const std::vector<Problem>& kept() const { return kept_; }

 private:
  std::vector<Problem> kept_;
  std::size_t errors_ = 0;
  std::size_t warnings_ = 0;
};

}  // namespace dotlight::config
