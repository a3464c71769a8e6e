#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "config/parsers/problems.h"

namespace YAML {  // NOLINT(readability-identifier-naming): yaml-cpp's name
class Node;
}

namespace dotlight::config {

class YamlMapping;

/// A value in a YAML file, or the absence of one. Reading it as a type gives nothing if it is
/// absent, or if it is not of that type, which is then reported. So a reader can carry on with a
/// default and find every mistake in one pass.
class YamlValue {
 public:
  /// The one document of normalised text; absent if there is none to be had, which is reported.
  /// `problems` must outlive everything that is read from it.
  static YamlValue Parse(const std::string& source, ProblemList& problems);

  explicit operator bool() const { return node_ != nullptr; }
  [[nodiscard]] bool is_list() const;
  [[nodiscard]] bool is_mapping() const;
  [[nodiscard]] int line() const { return position_.line; }

  void Error(std::string message) const;
  void Warn(std::string message) const;

  /// Runs `action`, and reports here what it refuses by throwing `std::invalid_argument`.
  void Try(const std::function<void()>& action, const std::string& prefix = {}) const;

  /// One line of UTF-8, of 1 to 255 bytes.
  [[nodiscard]] std::optional<std::string> Text(std::string_view expected = "text") const;
  [[nodiscard]] std::optional<bool> Flag() const;
  [[nodiscard]] std::optional<double> Number(double min, double max) const;
  /// In seconds.
  [[nodiscard]] std::optional<std::chrono::nanoseconds> Time(double min, double max) const;

  /// `hint` is added to the message for a value out of range.
  template <typename T>
  [[nodiscard]] std::optional<T> Integer(T min, T max, std::string_view hint = {}) const {
    const auto value = WholeNumber(static_cast<double>(min), static_cast<double>(max), hint);
    return value ? std::optional(static_cast<T>(*value)) : std::nullopt;
  }

  /// The index of the choice named, in any letter case.
  [[nodiscard]] std::optional<std::size_t> Choice(std::span<const std::string_view> choices) const;
  [[nodiscard]] std::optional<std::size_t> Choice(
      std::initializer_list<std::string_view> choices) const {
    return Choice(std::span(choices.begin(), choices.size()));
  }

  /// A list of 1 to `max` items; empty otherwise.
  [[nodiscard]] std::vector<YamlValue> List(std::size_t max) const;

  /// The same, but any other value is a list of itself.
  [[nodiscard]] std::vector<YamlValue> OneOrList(std::size_t max) const;

  /// A mapping with any keys.
  [[nodiscard]] std::vector<std::pair<std::string, YamlValue>> Entries() const;

  /// A mapping with no keys but these. A key with nothing after it is an empty mapping.
  [[nodiscard]] YamlMapping Keys(const std::vector<std::string_view>& known) const;

 private:
  friend class YamlMapping;

  YamlValue(ProblemList& problems, std::string name, Position position, const YAML::Node* node);

  [[nodiscard]] std::optional<std::string> Scalar(std::string_view expected) const;
  [[nodiscard]] std::optional<double> WholeNumber(double min, double max,
                                                  std::string_view hint) const;
  /// Reports a value that is there, and is neither empty nor a mapping.
  [[nodiscard]] bool IsMapping(std::string_view example) const;
  void Mismatch(std::string_view expected, std::string_view hint = {}) const;

  ProblemList* problems_;
  std::string name_;  ///< As a message calls it.
  Position position_;
  std::shared_ptr<const YAML::Node> node_;
};

/// The keys of a mapping.
class YamlMapping {
 public:
  /// An absent value carries the section's position.
  [[nodiscard]] YamlValue operator[](std::string_view key) const;

  /// Reports the key if it is absent from a section that is there.
  [[nodiscard]] YamlValue Required(std::string_view key, std::string_view hint = {}) const;

  /// Reports each of these keys that is there, as one that `owner` does not have.
  void Forbid(const std::vector<std::string_view>& keys, std::string_view owner) const;

 private:
  friend class YamlValue;

  explicit YamlMapping(YamlValue owner) : owner_(std::move(owner)) {}

  YamlValue owner_;  ///< Absent unless it is a mapping.
  std::vector<std::pair<std::string, YamlValue>> entries_;
};

}  // namespace dotlight::config
