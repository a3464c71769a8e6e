#pragma once

#include <chrono>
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

/// A value in a YAML file, which may be absent. Each typed accessor returns nothing if the value is
/// absent or invalid, and reports an invalid value as a problem. The caller can then continue with
/// a default, so one run finds every mistake in the file.
class YamlValue {
 public:
  /// Parses normalised text, which must hold exactly one document. Otherwise it reports an error
  /// and returns an absent value. `problems` must outlive every value that is read from the result.
  static YamlValue Parse(const std::string& source, ProblemList& problems);

  explicit operator bool() const { return node_ != nullptr; }
  [[nodiscard]] bool is_list() const;
  [[nodiscard]] bool is_empty_list() const;
  [[nodiscard]] bool is_mapping() const;
  [[nodiscard]] int line() const { return position_.line; }

  /// Returns where the value itself begins, after its key. The value must not be absent.
  [[nodiscard]] Position start() const;

  void Error(std::string message) const;
  void Warn(std::string message) const;

  /// Runs `action`. If that throws `std::invalid_argument`, reports the message at this value's
  /// position, after `prefix`.
  void Try(const std::function<void()>& action, const std::string& prefix = {}) const;

  /// Reads any single value, as it was written. The caller must check its bytes.
  [[nodiscard]] std::optional<std::string> Scalar(std::string_view expected) const;
  /// Reads one line of UTF-8 that is 1 to 255 bytes long.
  [[nodiscard]] std::optional<std::string> Text(std::string_view expected = "text") const;
  [[nodiscard]] std::optional<bool> Flag() const;
  [[nodiscard]] std::optional<double> Number(double min, double max) const;
  /// Reads a duration. The value, `min` and `max` are in seconds.
  [[nodiscard]] std::optional<std::chrono::nanoseconds> Time(double min, double max) const;

  /// Reads a whole number. `hint` is added to the message if the number is out of range.
  template <typename T>
  [[nodiscard]] std::optional<T> Integer(T min, T max, std::string_view hint = {}) const {
    const auto value = WholeNumber(static_cast<double>(min), static_cast<double>(max), hint);
    return value ? std::optional(static_cast<T>(*value)) : std::nullopt;
  }

  /// Returns the index of the choice that the value names, in any letter case.
  [[nodiscard]] std::optional<std::size_t> Choice(std::span<const std::string_view> choices) const;
  [[nodiscard]] std::optional<std::size_t> Choice(
      std::initializer_list<std::string_view> choices) const {
    return Choice(std::span(choices.begin(), choices.size()));
  }

  /// Reads a list of 1 to `max` items. Returns an empty vector for anything else.
  [[nodiscard]] std::vector<YamlValue> List(std::size_t max) const;

  /// Reads a list as `List` does, but also accepts a single value as a list of one item.
  [[nodiscard]] std::vector<YamlValue> OneOrList(std::size_t max) const;

  /// Reads a mapping that may have any keys. A repeated key is reported.
  [[nodiscard]] std::vector<std::pair<std::string, YamlValue>> Entries() const;

  /// Reads a mapping, and reports each key that is not in `known`. A key with nothing after it
  /// counts as an empty mapping.
  [[nodiscard]] YamlMapping Keys(const std::vector<std::string_view>& known) const;

 private:
  friend class YamlMapping;

  YamlValue(ProblemList& problems, std::string name, Position position, const YAML::Node* node);

  [[nodiscard]] std::optional<double> WholeNumber(double min, double max,
                                                  std::string_view hint) const;
  /// Returns whether the value is a mapping within the limit on keys. Reports any other value that
  /// is neither absent nor empty.
  [[nodiscard]] bool ExpectMapping(std::string_view example) const;
  void ReportMismatch(std::string_view expected, std::string_view hint = {}) const;

  ProblemList* problems_;
  std::string name_;  ///< The name that messages use for this value.
  Position position_;
  std::shared_ptr<const YAML::Node> node_;
};

/// The keys of a mapping.
class YamlMapping {
 public:
  /// Returns the value of `key`. An absent value has the position of the mapping itself.
  [[nodiscard]] YamlValue operator[](std::string_view key) const;

  /// Returns the value of `key`, and reports an error if the mapping exists but lacks that key.
  [[nodiscard]] YamlValue Required(std::string_view key, std::string_view hint = {}) const;

  /// Reports each of `keys` that is present, with the message "`owner` has no 'key'".
  void Forbid(const std::vector<std::string_view>& keys, std::string_view owner) const;

 private:
  friend class YamlValue;

  explicit YamlMapping(YamlValue owner) : owner_(std::move(owner)) {}

  /// The mapping's own value. It is absent if it is missing or of the wrong type.
  YamlValue owner_;
  std::vector<std::pair<std::string, YamlValue>> entries_;
};

/// Rewrites each UTF-16 surrogate pair in JSON text as one `\U` escape. JSON writes a character
/// above U+FFFF as two `\u` escapes, which yaml-cpp rejects.
std::string JoinSurrogates(std::string text);

}  // namespace dotlight::config
