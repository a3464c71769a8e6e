#include "server/control/state_folder.h"

#include <fcntl.h>
#include <google/protobuf/util/json_util.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <system_error>

#include "config/text_file.h"

namespace dotlight::control {
namespace {

namespace fs = std::filesystem;
namespace protobuf = google::protobuf;

void Check(bool succeeded) {
  if (!succeeded) throw std::system_error(errno, std::generic_category());
}

/// Opens a file or a folder, writes `text` to it if there is any, and waits for the disk.
void WriteAndSync(const fs::path& path, const char* mode, std::string_view text = {}) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), mode),
                                                             std::fclose);
  Check(file != nullptr);
  Check(text.empty() || std::fwrite(text.data(), text.size(), 1, file.get()) == 1);
  Check(std::fflush(file.get()) == 0 && fsync(fileno(file.get())) == 0);
}

/// Gives what is wrong with the file, if anything is.
std::string Read(const fs::path& path, unsigned version, protobuf::Message& message) {
  config::Diagnostics problems;
  const auto bytes = config::ReadFile(path, problems);
  const auto text = bytes ? config::Normalize(*bytes, problems) : std::nullopt;
  if (!text) return problems.kept().front().message;

  // Leniently first, since a later version may have fields that this one does not know.
  protobuf::util::JsonParseOptions lenient;
  lenient.ignore_unknown_fields = true;
  if (!protobuf::util::JsonStringToMessage(*text, &message, lenient).ok()) {
    return "it is cut short, or is not the JSON that it should be";
  }
  const unsigned found = message.GetReflection()->GetUInt32(
      message, message.GetDescriptor()->FindFieldByName("version"));
  if (found != version)
    return fmt::format("it is of version {}, but this Dotlight reads version {}", found, version);
  return protobuf::util::JsonStringToMessage(*text, &message).ok()
             ? ""
             : "it has a key or a value that its version does not";
}

}  // namespace

fs::path StateFolder::DefaultPath() {
  const auto variable = [](const char* name) {
    const char* value = std::getenv(name);
    return fs::path(value == nullptr ? "" : value);
  };
  if (!variable("STATE_DIRECTORY").empty()) return variable("STATE_DIRECTORY");
  if (!variable("XDG_STATE_HOME").empty()) return variable("XDG_STATE_HOME") / "dotlight";
  return variable("HOME").empty() ? "/var/lib/dotlight"
                                  : variable("HOME") / ".local/state/dotlight";
}

bool StateFolder::Load(const std::string& name, unsigned version,
                       protobuf::Message& message) const {
  const fs::path path = path_ / name;
  std::error_code error;
  if (!fs::exists(path, error) && !error) return false;
  const std::string problem = Read(path, version, message);
  if (problem.empty()) return true;

  message.Clear();
  fs::path aside;
  for (int number = 1; aside.empty() || fs::exists(aside, error); ++number) {
    aside = fmt::format("{}.unusable-{}", path.string(), number);
  }
  fs::rename(path, aside, error);
  spdlog::error(
      "{} is not used: {}. {}", path.string(), problem,
      error ? "It cannot be moved aside: " + error.message() : "It is kept as " + aside.string());
  return false;
}

bool StateFolder::Save(const std::string& name, const protobuf::Message& message) const {
  protobuf::util::JsonPrintOptions options;
  options.add_whitespace = true;
  const fs::path path = path_ / name;
  const fs::path draft = path.string() + ".new";
  try {
    std::string text;
    if (!protobuf::util::MessageToJsonString(message, &text, options).ok()) {
      throw std::system_error(std::make_error_code(std::errc::invalid_argument));
    }
    if (fs::create_directories(path_)) WriteAndSync(path_ / "..", "re");
    WriteAndSync(draft, "we", text);
    fs::rename(draft, path);
    WriteAndSync(path_, "re");
    return true;
  } catch (const std::system_error& error) {
    spdlog::error("cannot save {}: {}", path.string(), error.code().message());
    return false;
  }
}

}  // namespace dotlight::control
