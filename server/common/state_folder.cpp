#include "server/common/state_folder.h"

#include <boost/algorithm/string/replace.hpp>
#include <google/protobuf/util/json_util.h>
#include <spdlog/spdlog.h>

#include <cstdlib>
#include <system_error>

#include "base/durable_file.h"
#include "base/nesting.h"
#include "base/text.h"
#include "base/text_file.h"

namespace dotlight {
namespace {

namespace fs = std::filesystem;
namespace protobuf = google::protobuf;

}  // namespace

void StateFolder::Parse(const std::string& text, unsigned version, protobuf::Message& message) {
  CheckJsonNesting(text);

  // The first parse ignores unknown fields. A file from a later version may have some, and the
  // error should then be about the version.
  protobuf::util::JsonParseOptions lenient;
  lenient.ignore_unknown_fields = true;
  if (!protobuf::util::JsonStringToMessage(text, &message, lenient).ok())
    Refuse("it is cut short, or is not the JSON that it should be");
  const unsigned found = message.GetReflection()->GetUInt32(
      message, message.GetDescriptor()->FindFieldByName("version"));
  if (found != version)
    Refuse("it is of version {}, but this Dotlight reads version {}", found, version);
  if (!protobuf::util::JsonStringToMessage(text, &message).ok())
    Refuse("it has a key or a value that its version does not");
}

std::string StateFolder::ToText(const protobuf::Message& message) {
  protobuf::util::JsonPrintOptions options;
  options.add_whitespace = true;
  std::string text;
  if (!protobuf::util::MessageToJsonString(message, &text, options).ok()) return {};
  // `ReadTextFile` treats no-break spaces and byte order marks as an editor's mistakes, and
  // replaces them. Escaping them keeps them.
  boost::replace_all(text, "\u00A0", "\\u00a0");
  boost::replace_all(text, "\uFEFF", "\\ufeff");
  return text;
}

fs::path StateFolder::DefaultPath() {
  const auto variable = [](const char* name) {
    const char* value = std::getenv(name);
    return fs::path(value == nullptr ? "" : value);
  };
  if (!variable("STATE_DIRECTORY").empty()) return variable("STATE_DIRECTORY");
  if (!variable("XDG_STATE_HOME").empty()) return variable("XDG_STATE_HOME") / "dotlight";
  return variable("HOME").empty() ? kServicePath : variable("HOME") / ".local/state/dotlight";
}

bool StateFolder::Load(const std::string& name, unsigned version, protobuf::Message& message,
                       const std::function<void()>& check) const {
  const fs::path path = path_ / name;
  std::error_code error;
  if (!fs::exists(path, error) && !error) return false;
  std::string problem;
  try {
    Parse(ReadTextFile(path, kMaxFileBytes), version, message);
    if (check) check();
    return true;
  } catch (const std::exception& refusal) {
    problem = refusal.what();
  }

  message.Clear();
  try {
    problem += ". It is kept as " + SetAside(path).string();
  } catch (const std::system_error& failure) {
    problem += ". It cannot be moved aside: " + failure.code().message();
  }
  spdlog::error("{} is not used: {}", path.string(), problem);
  return false;
}

fs::path StateFolder::SetAside(const fs::path& path) {
  fs::path kept;
  for (int number = 1; kept.empty() || fs::exists(kept); ++number)
    kept = fmt::format("{}.unusable-{}", path.string(), number);
  fs::rename(path, kept);
  return kept;
}

// A sixteenth of the limit is kept free, because the state can also grow without a request, such as
// when the schedule starts a preset.
bool StateFolder::Fits(const protobuf::Message& message) {
  return ToText(message).size() <= kMaxFileBytes - kMaxFileBytes / 16;
}

std::error_code StateFolder::Save(const std::string& name, const protobuf::Message& message) const {
  const fs::path path = path_ / name;
  try {
    const std::string text = ToText(message);
    if (text.empty()) throw std::system_error(std::make_error_code(std::errc::invalid_argument));
    WriteDurably(path, text);
    return {};
  } catch (const std::system_error& error) {
    spdlog::error("cannot save {}: {}", path.string(), error.code().message());
    return error.code();
  }
}

}  // namespace dotlight
