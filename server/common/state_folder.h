#pragma once

#include <google/protobuf/message.h>

#include <filesystem>
#include <functional>
#include <string>
#include <utility>

namespace dotlight {

/// The daemon's saved state: messages with a `version` field, as JSON files. Failures are logged.
/// Each file belongs to one thread at a time.
class StateFolder {
 public:
  static constexpr std::size_t kMaxFileBytes = std::size_t{4} * 1024 * 1024;

  static constexpr const char* kServicePath = "/var/lib/dotlight";

  /// The folder is made when something is first saved.
  explicit StateFolder(std::filesystem::path path) : path_(std::move(path)) {}

  /// $STATE_DIRECTORY, which systemd sets; else dotlight in $XDG_STATE_HOME or ~/.local/state.
  static std::filesystem::path DefaultPath();

  /// Returns false, with `message` cleared, if there is no such file or it cannot be used. One that
  /// is damaged or of a later version is moved aside, so that no save overwrites it. So is one
  /// whose message `check` refuses by throwing.
  bool Load(const std::string& name, unsigned version, google::protobuf::Message& message,
            const std::function<void()>& check = {}) const;

  /// Whether it could be loaded again.
  static bool Fits(const google::protobuf::Message& message);

  /// Gives no error once the file is whole on the disk. Until then, the old one is.
  [[nodiscard]] std::error_code Save(const std::string& name,
                                     const google::protobuf::Message& message) const;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace dotlight
