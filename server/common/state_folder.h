#pragma once

#include <google/protobuf/message.h>

#include <filesystem>
#include <functional>
#include <string>
#include <utility>

namespace dotlight {

/// The folder that holds the daemon's saved state. Each file is the JSON form of a message that has
/// a `version` field. Failures are logged. Only one thread at a time may use each file.
class StateFolder {
 public:
  static constexpr std::size_t kMaxFileBytes = std::size_t{4} * 1024 * 1024;

  /// The state folder of the systemd service.
  static constexpr const char* kServicePath = "/var/lib/dotlight";

  /// The folder is made when something is first saved.
  explicit StateFolder(std::filesystem::path path) : path_(std::move(path)) {}

  /// Returns $STATE_DIRECTORY, which systemd sets. If that is not set, returns the folder
  /// `dotlight` in $XDG_STATE_HOME or in ~/.local/state.
  static std::filesystem::path DefaultPath();

  /// Loads the file `name` into `message`. Returns false if the file is missing or cannot be used.
  /// A file cannot be used if it is damaged, if it has another version, or if `check` throws. In
  /// that case `message` is cleared, and the file is renamed so that no save overwrites it.
  bool Load(const std::string& name, unsigned version, google::protobuf::Message& message,
            const std::function<void()>& check = {}) const;

  /// Renames a file that cannot be used, and returns its new path. Throws `std::system_error`.
  static std::filesystem::path SetAside(const std::filesystem::path& path);

  /// Reads the text of a file into `message`. Throws `std::invalid_argument` if it cannot be used.
  static void Parse(const std::string& text, unsigned version, google::protobuf::Message& message);
  /// Returns `message` as the text of a file, or an empty text if it cannot be converted.
  static std::string ToText(const google::protobuf::Message& message);

  /// Returns whether `message` is small enough to be loaded again after it is saved.
  static bool Fits(const google::protobuf::Message& message);

  /// Saves `message`, and returns success only when the whole file is on the disk. The old file
  /// stays intact until then.
  [[nodiscard]] std::error_code Save(const std::string& name,
                                     const google::protobuf::Message& message) const;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace dotlight
