#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "effects/parameter.h"

namespace dotlight::effects {

/// Takes a line that a script has printed. Its bytes are unchecked.
using PrintLine = std::function<void(std::string_view)>;

/// An effect that a user has written in Lua: its source, and what it declares. Its strings come
/// unchecked from the script, so they may not be valid UTF-8. A script can be moved but not copied,
/// because its parameters point into it.
class Script {
 public:
  static constexpr int kVersion = 1;
  static constexpr std::size_t kMaxParameters = 32;

  /// `file` is the script's name in messages.
  Script(std::string file, std::string source)
      : file_(std::move(file)), source_(std::move(source)) {}
  Script(Script&&) noexcept = default;

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] const std::string& source() const { return source_; }
  [[nodiscard]] std::string_view description() const { return description_; }
  [[nodiscard]] std::span<const Parameter> parameters() const { return parameters_; }

  // The setters take only views that `Store` has returned, or that are of constants.
  void SetDescription(std::string_view description) { description_ = description; }
  void AddParameter(const Parameter& parameter) { parameters_.push_back(parameter); }

  /// Keeps a text or a list for as long as the script lives, and returns a view of it.
  std::string_view Store(std::string text) { return texts_.emplace_back(std::move(text)); }
  std::span<const std::string_view> Store(std::vector<std::string_view> list) {
    return lists_.emplace_back(std::move(list));
  }

  /// Returns about how much memory the script takes.
  [[nodiscard]] std::size_t bytes() const {
    std::size_t total = source_.size();
    for (const std::string& text : texts_) total += sizeof(std::string) + text.size();
    return total;
  }

 private:
  std::string file_;
  std::string source_;
  std::string_view description_;
  std::vector<Parameter> parameters_;
  /// A deque never moves its elements as it grows.
  std::deque<std::string> texts_;
  std::deque<std::vector<std::string_view>> lists_;
};

}  // namespace dotlight::effects
