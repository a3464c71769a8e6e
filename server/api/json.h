#pragma once

#include <google/protobuf/message.h>

#include <string>
#include <string_view>

#include "dotlight/v1/web.pb.h"
#include "server/common/api_error.h"

namespace dotlight::api {

/// Returns the message as proto3 JSON, with zeros and empty lists written out.
std::string ToJson(const google::protobuf::Message& message);

/// Returns `text` as a quoted JSON string.
std::string JsonString(const std::string& text);

/// Parses JSON into `message`. Empty text counts as `{}`. Refuses bad JSON, an
/// unknown field, or text past the limits on nesting and on values.
void FromJson(std::string_view text, google::protobuf::Message& message);

template <typename Message>
Message Parse(std::string_view text) {
  Message message;
  FromJson(text, message);
  return message;
}

v1::Error ToMessage(const ApiError& error);

}  // namespace dotlight::api
