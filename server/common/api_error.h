#pragma once

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/text.h"

namespace dotlight {

/// The reasons for which a request can fail. The values are gRPC's status codes.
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

/// The error that a caller receives. Its text is one line of UTF-8, written for the caller.
class ApiError : public std::runtime_error {
 public:
  ApiError(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}

  [[nodiscard]] ErrorCode code() const { return code_; }

 private:
  ErrorCode code_;
};

/// Acts as the plain `Refuse`, for a cause other than a wrong value.
template <typename... Arguments>
[[noreturn]] void Refuse(ErrorCode code, fmt::format_string<Arguments...> format,
                         Arguments&&... arguments) {
  throw ApiError(code, fmt::format(format, std::forward<Arguments>(arguments)...));
}

/// Refuses the edit of a copy that is out of date, because it would undo another client's edit.
[[noreturn]] inline void RefuseOutdatedEdit(std::string_view what) {
  Refuse(ErrorCode::kFailedPrecondition,
         "{} has changed since this copy was read; read it again, and repeat the edit", what);
}

/// Converts any exception to the error that the API's caller receives.
inline ApiError AsApiError(const std::exception& failure) {
  if (const auto* refusal = dynamic_cast<const ApiError*>(&failure)) return *refusal;
  if (dynamic_cast<const std::invalid_argument*>(&failure) != nullptr)
    return {ErrorCode::kInvalidArgument, failure.what()};
  return {ErrorCode::kInternal, Escape(failure.what(), 200)};
}

/// Returns the error for an unknown `name`, with a suggestion taken from `names`. If `names` is
/// empty, the message gives `if_none` as its advice.
inline ApiError NotFound(std::string_view kind, std::string_view name,
                         std::span<const std::string_view> names,
                         const std::string& if_none = "there is none yet") {
  return {ErrorCode::kNotFound, fmt::format("there is no {} {}; {}", kind, Quote(name),
                                            names.empty() ? if_none : Suggest(name, names))};
}

/// Returns the value that `map` has for `name`. Throws `ApiError` if there is none.
template <typename Map>
const auto& FindNamed(const Map& map, std::string_view kind, const typename Map::key_type& name) {
  if (const auto found = map.find(name); found != map.end()) return found->second;
  std::vector<std::string_view> names;
  names.reserve(map.size());
  for (const auto& entry : map) names.push_back(entry.first);
  throw NotFound(kind, name, names);
}

/// Returns the index of the item that is called `name`, or throws `ApiError`. `name_of` returns an
/// item's name.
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

/// Returns the message that is called `name` in a repeated field, or throws `ApiError`.
template <typename Messages>
const auto& FindMessage(const Messages& messages, std::string_view kind, std::string_view name) {
  return messages[static_cast<int>(FindIndex(messages, kind, name, &Messages::value_type::name))];
}

/// Runs `action`, and puts `subject` before the message of any refusal.
template <typename Action>
void WithSubject(std::string_view subject, Action action) try {
  action();
} catch (const std::invalid_argument& refusal) {
  Refuse("{}: {}", subject, refusal.what());
} catch (const ApiError& refusal) {
  Refuse(refusal.code(), "{}: {}", subject, refusal.what());
}

}  // namespace dotlight
