#pragma once

#include <google/protobuf/message.h>

#include <filesystem>
#include <string>
#include <utility>

namespace dotlight::control {

/// The daemon's saved state: messages with a `version` field, as JSON files. Failures are logged.
/// Each file belongs to one thread at a time.
class StateFolder {
 public:
  /// The folder is made when something is first saved.
  explicit StateFolder(std::filesystem::path path) : path_(std::move(path)) {}

  /// $STATE_DIRECTORY, which systemd sets; else dotlight in $XDG_STATE_HOME or ~/.local/state.
  static std::filesystem::path DefaultPath();

  /// Returns false, with `message` cleared, if there is no such file or it cannot be used. One that
  /// is damaged or of a later version is moved aside, so that no save overwrites it.
  bool Load(const std::string& name, unsigned version, google::protobuf::Message& message) const;

  /// Returns true once the file is whole on the disk. Until then, the old one is.
  [[nodiscard]] bool Save(const std::string& name, const google::protobuf::Message& message) const;

 private:
  std::filesystem::path path_;
};

}  // namespace dotlight::control
