#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "base/clock.h"
#include "base/durable_file.h"
#include "dotlight/v1/library.pb.h"

namespace dotlight::library {

/// Receives pictures and shows piece by piece, and stores them in a folder. Any thread may call the
/// methods.
class Uploads {
 public:
  static constexpr std::size_t kMaxAtOnce = 4;
  static constexpr std::uint64_t kMaxBytes = std::uint64_t{2} << 30;
  /// The disk space that uploads must leave free for the saved state and the system.
  static constexpr std::uint64_t kReservedBytes = std::uint64_t{64} << 20;
  static constexpr std::chrono::minutes kIdleTimeout{1};

  /// Checks a finished file, given its name and the path of its draft. It throws to refuse the
  /// file.
  using Check = std::function<void(const std::string&, const std::filesystem::path&)>;

  /// Starts an upload to `folder`, or adds a piece to one. Other uploads go on while `check` runs.
  /// Throws `ApiError`, `std::invalid_argument` or `std::system_error`. Every error cancels the
  /// upload, except a wrong offset.
  v1::UploadMediaResponse AddPiece(const v1::UploadMediaRequest& request,
                                   const std::filesystem::path& folder, TimePoint now,
                                   const Check& check);

  /// Cancels the uploads that have had no piece for `kIdleTimeout`. This call does not block.
  void DropIdle(TimePoint now);

 private:
  struct Upload {
    std::filesystem::path path;
    std::uint64_t size = 0;
    std::uint64_t received = 0;
    TimePoint last_piece_at;
    std::unique_ptr<DurableFile> file;
  };

  [[nodiscard]] Upload Begin(const v1::UploadMediaRequest& request,
                             const std::filesystem::path& folder) const;

  std::mutex mutex_;
  std::map<std::string, Upload> uploads_;  ///< The key is the upload's ID.
};

}  // namespace dotlight::library
