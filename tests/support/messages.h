#pragma once

#include <google/protobuf/util/json_util.h>

#include <stdexcept>
#include <string>

namespace dotlight::test {

/// Returns the message that a text in Protobuf's lenient JSON describes.
template <typename Message>
Message FromJson(const std::string& json) {
  Message message;
  if (!google::protobuf::util::JsonStringToMessage(json, &message).ok())
    throw std::logic_error("the test has bad JSON: " + json);
  return message;
}

}  // namespace dotlight::test
