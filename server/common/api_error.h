#pragma once

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/text.h"

namespace dotlight {

/// The values are gRPC's status codes.
enum class ErrorCode : std::uint8_t {
  kInvalidArgument = 3,
  kNotFound = 5,
  kPermissionDenied = 7,
  kResourceExhausted = 8,
  kFailedPrecondition = 9,
  kInternal = 13,
  kUnavailable = 14,
  kUnauthenticated = 16,
};

/// A refused request. The text is one line of UTF-8, for the caller.
class ApiError : public std::runtime_error {
 public:
  ApiError(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}

  [[nodiscard]] ErrorCode code() const { return code_; }

 private:
  ErrorCode code_;
};

/// What a caller is told of any exception.
inline ApiError AsApiError(const std::exception& failure) {
  if (const auto* refusal = dynamic_cast<const ApiError*>(&failure)) return *refusal;
  return {ErrorCode::kInternal, Escape(failure.what(), 200)};
}

/// `if_none` is the advice for when there are no `names` to choose from.
inline ApiError NotFound(std::string_view kind, std::string_view name,
                         std::span<const std::string_view> names,
                         const std::string& if_none = "there is none yet") {
  return {ErrorCode::kNotFound, fmt::format("there is no {} {}; {}", kind, Quote(name),
                                            names.empty() ? if_none : Suggest(name, names))};
}

/// A map's value for a name.
template <typename Map>
const auto& FindNamed(const Map& map, std::string_view kind, const typename Map::key_type& name) {
  if (const auto found = map.find(name); found != map.end()) return found->second;
  std::vector<std::string_view> names;
  names.reserve(map.size());
  for (const auto& entry : map) names.push_back(entry.first);
  throw NotFound(kind, name, names);
}

/// Returns the place in `items` of the one that is called `name`. `name_of` gives an item's name.
template <typename Items, typename NameOf>
std::size_t FindIndex(const Items& items, std::string_view kind, std::string_view name,
                      NameOf name_of) {
  std::vector<std::string_view> names;
  for (const auto& item : items) {
    names.push_back(std::invoke(name_of, item));
    if (names.back() == name) return names.size() - 1;
  }
  throw NotFound(kind, name, names);
}

/// Returns the message in a repeated field that is called `name`.
template <typename Messages>
const auto& FindMessage(const Messages& messages, std::string_view kind, std::string_view name) {
  return messages[static_cast<int>(FindIndex(messages, kind, name, &Messages::value_type::name))];
}

/// Runs `action`, and turns what it refuses by throwing `std::invalid_argument` into an `ApiError`.
template <typename Action>
void WithApiErrors(Action action) {
  try {
    action();
  } catch (const std::invalid_argument& refusal) {
    throw ApiError(ErrorCode::kInvalidArgument, refusal.what());
  }
}

}  // namespace dotlight
