#include "config/parsers/problems.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace dotlight::config {

std::string Problem::Format(std::string_view file) const {
  const std::string where =
      position.line > 0 ? fmt::format(":{}:{}", position.line, position.column) : "";
  return fmt::format("{}{}: {}: {}", file, where,
                     severity == Severity::kError ? "error" : "warning", message);
}

void ProblemList::Add(Severity severity, Position position, std::string message) {
  if (++(severity == Severity::kError ? errors_ : warnings_) > kMaxStored) return;
  const auto order = [](Position at) { return std::pair(at.line, at.column); };
  const auto later = std::ranges::find_if(
      stored_, [&](const Problem& other) { return order(other.position) > order(position); });
  stored_.insert(later, {severity, position, std::move(message)});
}

}  // namespace dotlight::config
