#include "server/api/json.h"

#include <fmt/core.h>
#include <google/protobuf/util/json_util.h>

#include <algorithm>
#include <stdexcept>

#include "base/text.h"

namespace dotlight::api {
namespace {

const char* Name(ErrorCode code) {
  switch (code) {
    case ErrorCode::kInvalidArgument:
      return "invalid_argument";
    case ErrorCode::kNotFound:
      return "not_found";
    case ErrorCode::kPermissionDenied:
      return "permission_denied";
    case ErrorCode::kResourceExhausted:
      return "resource_exhausted";
    case ErrorCode::kFailedPrecondition:
      return "failed_precondition";
    case ErrorCode::kInternal:
      return "internal";
    case ErrorCode::kUnavailable:
      return "unavailable";
    case ErrorCode::kUnauthenticated:
      return "unauthenticated";
  }
  return "unknown";
}

}  // namespace

std::string ToJson(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = true;
  std::string text;
  const auto status = google::protobuf::util::MessageToJsonString(message, &text, options);
  if (!status.ok()) throw std::logic_error(status.ToString());
  return text;
}

void FromJson(std::string_view text, google::protobuf::Message& message) {
  if (text.empty()) return;
  const auto status =
      google::protobuf::util::JsonStringToMessage({text.data(), text.size()}, &message);
  if (status.ok()) return;

  // After its first line, the parser's message repeats the input.
  std::string_view cause(status.message().data(), status.message().size());
  cause = cause.substr(0, cause.find('\n'));
  cause.remove_prefix(std::min(cause.find_first_not_of(": "), cause.size()));
  throw ApiError(ErrorCode::kInvalidArgument,
                 fmt::format("this is not a {} in JSON: {}", message.GetDescriptor()->name(),
                             Escape(cause, 200)));
}

v1::Error ToMessage(const ApiError& error) {
  v1::Error message;
  message.set_code(Name(error.code()));
  message.set_message(error.what());
  return message;
}

}  // namespace dotlight::api
