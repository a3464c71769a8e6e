#include "server/api/json.h"

#include <boost/algorithm/string/erase.hpp>
#include <fmt/core.h>
#include <google/protobuf/util/field_mask_util.h>
#include <google/protobuf/util/json_util.h>

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <vector>

#include "base/nesting.h"
#include "base/text.h"
#include "server/api/limits.h"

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

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

/// Protobuf's printer first builds a tree that takes about a hundred times the memory of its text.
/// So a message that is larger than this is printed a part at a time.
constexpr std::size_t kMaxBytesAtOnce = std::size_t{16} * 1024;

std::string PrintAtOnce(const Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = true;
  std::string text;
  const auto status = google::protobuf::util::MessageToJsonString(message, &text, options);
  if (!status.ok()) throw std::logic_error(status.ToString());
  return text;
}

/// Prints the fields of a message other than `parts`, and leaves out the closing brace.
std::string PrintRest(const Message& message, const std::vector<const FieldDescriptor*>& parts) {
  google::protobuf::FieldMask mask;
  const auto* type = message.GetDescriptor();
  for (int index = 0; index < type->field_count(); ++index) {
    const FieldDescriptor* field = type->field(index);
    const bool present = field->is_repeated() || message.GetReflection()->HasField(message, field);
    if (present && std::ranges::count(parts, field) == 0) mask.add_paths(field->name());
  }
  const std::unique_ptr<Message> rest(message.New());
  google::protobuf::util::FieldMaskUtil::MergeMessageTo(message, mask, {}, rest.get());
  std::string text = PrintAtOnce(*rest);
  text.pop_back();
  return text;
}

void AppendJson(const Message& message, std::string& text) {
  std::vector<const FieldDescriptor*> parts;
  const auto& reflection = *message.GetReflection();
  // Protobuf's own types have special forms in JSON, so they are never taken apart.
  if (message.ByteSizeLong() > kMaxBytesAtOnce &&
      message.GetDescriptor()->file()->package() != "google.protobuf")
    reflection.ListFields(message, &parts);
  std::erase_if(parts, [](auto* field) { return field->is_map() || !field->message_type(); });
  if (parts.empty()) {
    text += PrintAtOnce(message);
    return;
  }

  // The rest has an empty list for each repeated part, which is taken out here. Its text cannot
  // occur within a string, because there its quotes would be escaped.
  std::string rest = PrintRest(message, parts) + ",";
  for (const FieldDescriptor* field : parts)
    boost::erase_first(rest, fmt::format(R"("{}":[],)", field->json_name()));
  text += rest == "{," ? "{" : rest;
  for (const FieldDescriptor* field : parts) {
    text += fmt::format(R"("{}":)", field->json_name());
    if (field->is_repeated()) {
      for (int index = 0; index < reflection.FieldSize(message, field); ++index) {
        text += index == 0 ? '[' : ',';
        AppendJson(reflection.GetRepeatedMessage(message, field, index), text);
      }
      text += ']';
    } else {
      AppendJson(reflection.GetMessage(message, field), text);
    }
    text += field == parts.back() ? '}' : ',';
  }
}

}  // namespace

std::string ToJson(const Message& message) {
  std::string text;
  AppendJson(message, text);
  return text;
}

std::string JsonString(const std::string& text) {
  google::protobuf::Value value;
  value.set_string_value(text);
  return ToJson(value);
}

void FromJson(std::string_view text, Message& message) {
  if (text.empty()) return;
  WithSubject(fmt::format("this is not a {} in JSON", message.GetDescriptor()->name()), [&] {
    if (CheckJsonNesting(text) > kMaxJsonValues)
      Refuse("it has more than {} values, which is the limit", kMaxJsonValues);
  });
  const auto status =
      google::protobuf::util::JsonStringToMessage({text.data(), text.size()}, &message);
  if (status.ok()) return;

  // After its first line, the parser's message repeats the input.
  std::string_view cause(status.message().data(), status.message().size());
  cause = cause.substr(0, cause.find('\n'));
  cause.remove_prefix(std::min(cause.find_first_not_of(": "), cause.size()));
  Refuse("this is not a {} in JSON: {}", message.GetDescriptor()->name(), Escape(cause, 200));
}

v1::Error ToMessage(const ApiError& error) {
  v1::Error message;
  message.set_code(Name(error.code()));
  message.set_message(error.what());
  return message;
}

}  // namespace dotlight::api
