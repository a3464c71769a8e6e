#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace dotlight::config {

enum class Severity : std::uint8_t { kWarning, kError };

/// A line and a column, both counted from 1. Line 0 stands for the file as a whole.
struct Position {
  int line = 0;
  int column = 0;
};

struct Problem {
  Severity severity = Severity::kError;
  Position position;
  std::string message;

  /// Returns "file:line:column: error: message", which is the form that editors recognise.
  [[nodiscard]] std::string Format(std::string_view file) const;
};

/// The problems in one file. It stores the first `kMaxStored` of each severity, and counts them
/// all.
class ProblemList {
 public:
  static constexpr std::size_t kMaxStored = 100;

  void Add(Severity severity, Position position, std::string message);

  /// Replaces each stored message with what `edit` returns for its problem.
  template <typename Edit>
  void EditMessages(const Edit& edit) {
    for (Problem& problem : stored_) problem.message = edit(problem);
  }

  [[nodiscard]] std::size_t errors() const { return errors_; }

  /// Returns the stored problems, sorted by their position in the file.
  [[nodiscard]] const std::vector<Problem>& stored() const { return stored_; }

 private:
  std::vector<Problem> stored_;
  std::size_t errors_ = 0;
  std::size_t warnings_ = 0;
};

}  // namespace dotlight::config
