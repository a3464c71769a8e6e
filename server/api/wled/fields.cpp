#include "server/api/wled/fields.h"

#include <algorithm>
#include <array>
#include <random>

#include "base/text.h"

namespace dotlight::api::wled {
namespace {

using google::protobuf::Value;

/// A number as WLED takes them.
struct Number {
  enum class Kind : std::uint8_t { kExact, kStep, kRandom };

  Kind kind = Kind::kExact;
  int value = 0;
};

Number ReadNumber(const char* key, const Value& value) {
  const auto whole = [](double number) { return static_cast<int>(std::clamp(number, -1e6, 1e6)); };
  if (value.has_number_value()) return {Number::Kind::kExact, whole(value.number_value())};
  const std::string& text = value.string_value();
  if (text == "r") return {Number::Kind::kRandom};
  if (text == "~" || text == "~-") return {Number::Kind::kStep, text == "~" ? 1 : -1};
  const bool step = text.starts_with('~');
  const auto number = ParseNumber(text.substr(step ? 1 : 0));
  if (!number) Refuse(R"('{}' must be a number, or "~", "~-" or "r")", key);
  return {step ? Number::Kind::kStep : Number::Kind::kExact, whole(*number)};
}

int RandomUpTo(int max) {
  std::random_device random;
  return std::uniform_int_distribution(0, max)(random);
}

/// Reads the red, green, blue and white of "RRGGBB" or "RRGGBBWW".
std::array<int, 4> ReadHex(std::string_view text) {
  const auto digits = ParseInteger<std::uint32_t>(text, 16);
  if ((text.size() != 6 && text.size() != 8) || !digits)
    Refuse("a colour must be a list of numbers, or six or eight hexadecimal digits");
  const std::uint32_t bits = *digits << (text.size() == 6 ? 8 : 0);
  const auto byte = [&](int shift) { return static_cast<int>(bits >> shift & 255); };
  return {byte(24), byte(16), byte(8), byte(0)};
}

}  // namespace

std::optional<bool> Fields::Flag(const char* key, bool present) const {
  const Value* value = Find(key);
  if (value == nullptr) return std::nullopt;
  if (value->has_bool_value()) return value->bool_value();
  if (value->has_number_value()) return value->number_value() != 0;
  if (value->string_value() != "t") Refuse(R"('{}' must be true, false or "t")", key);
  return !present;
}

std::optional<int> Fields::Level(const char* key, int present, int max) const {
  const Value* value = Find(key);
  if (value == nullptr) return std::nullopt;
  const auto [kind, number] = ReadNumber(key, *value);
  if (kind == Number::Kind::kRandom) return RandomUpTo(max);
  return std::clamp(number + (kind == Number::Kind::kStep ? present : 0), 0, max);
}

std::optional<int> Fields::Choice(const char* key, int present, const std::vector<int>& ids,
                                  int highest) const {
  const Value* value = Find(key);
  if (value == nullptr) return std::nullopt;
  const auto [kind, number] = ReadNumber(key, *value);
  if (kind == Number::Kind::kExact) {
    if (number > highest) Refuse("'{}' has no number {}", key, number);
    return std::ranges::binary_search(ids, number) ? std::optional(number) : std::nullopt;
  }
  if (ids.empty()) Refuse("there is nothing to choose for '{}'", key);
  const auto count = static_cast<int>(ids.size());
  if (kind == Number::Kind::kRandom) return ids[static_cast<std::size_t>(RandomUpTo(count - 1))];
  const auto from = number > 0 ? std::ranges::upper_bound(ids, present) - ids.begin() - 1
                               : std::ranges::lower_bound(ids, present) - ids.begin();
  return ids[static_cast<std::size_t>(((from + number) % count + count) % count)];
}

std::optional<std::uint32_t> Fields::Color(const char* key) const {
  const Value* value = Find(key);
  if (value == nullptr) return std::nullopt;
  if (!value->has_list_value()) Refuse("'{}' must be a list of colours", key);
  if (value->list_value().values().empty()) return std::nullopt;
  const Value& first = value->list_value().values(0);
  if (first.has_null_value()) return std::nullopt;
  std::array<int, 4> levels{};
  if (first.has_list_value()) {
    // An empty list, like null, leaves the first colour alone, and goes on to the second.
    const auto& numbers = first.list_value().values();
    if (numbers.empty()) return std::nullopt;
    for (int index = 0; index < std::min(numbers.size(), 4); ++index)
      levels[static_cast<std::size_t>(index)] =
          std::clamp(ReadNumber(key, numbers[index]).value, 0, 255);
  } else {
    levels = ReadHex(first.string_value());
  }
  std::uint32_t color = 0;
  for (const int level : {levels[0], levels[1], levels[2]})
    color = color << 8 | static_cast<std::uint32_t>(std::min(level + levels[3], 255));
  return color;
}

// In a list, a segment without an `id` has the number of its place.
Fields Fields::FirstSegment() const {
  const Fields none(google::protobuf::Struct::default_instance());
  const Value* segments = Find("seg");
  if (segments == nullptr) return none;
  if (segments->has_struct_value()) {
    const Fields only(segments->struct_value());
    return only.Level("id", 0).value_or(0) == 0 ? only : none;
  }
  if (!segments->has_list_value()) Refuse("'seg' must be an object or a list");
  for (int place = 0; const Value& each : segments->list_value().values()) {
    const Fields segment(each.struct_value());
    if (segment.Level("id", 0).value_or(place++) == 0) return segment;
  }
  return none;
}

const Value* Fields::Find(const char* key) const {
  const auto found = object_->fields().find(key);
  return found == object_->fields().end() || found->second.has_null_value() ? nullptr
                                                                            : &found->second;
}

}  // namespace dotlight::api::wled
