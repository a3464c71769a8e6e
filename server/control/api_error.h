#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "config/text.h"

namespace dotlight::control {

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
  return {ErrorCode::kInternal, config::Escape(failure.what(), 200)};
}

/// `if_none` is the advice for when there are no `names` to choose from.
inline ApiError NotFound(std::string_view kind, std::string_view name,
                         std::span<const std::string_view> names,
                         const std::string& if_none = "there is none yet") {
  return {ErrorCode::kNotFound,
          fmt::format("there is no {} {}; {}", kind, config::Quote(name),
                      names.empty() ? if_none : config::Suggest(name, names))};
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

/// Runs `action`, and turns what it refuses by throwing `std::invalid_argument` into an `ApiError`.
template <typename Action>
void Checked(Action action) {
  try {
    action();
  } catch (const std::invalid_argument& refusal) {
    throw ApiError(ErrorCode::kInvalidArgument, refusal.what());
  }
}

}  // namespace dotlight::control
