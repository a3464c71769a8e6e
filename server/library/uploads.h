#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "base/clock.h"
#include "base/durable_file.h"
#include "dotlight/v1/library.pb.h"
#include "effects/canvas.h"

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

  /// Each finished file is test-decoded, as if for a zone of the size `canvas`.
  Uploads(std::filesystem::path folder, effects::Size canvas)
      : folder_(std::move(folder)), canvas_(canvas) {}

  /// Starts an upload, or adds a piece to one. Throws `ApiError`, `std::invalid_argument` or
  /// `std::system_error`. Every error cancels the upload, except a wrong offset.
  v1::UploadMediaResponse AddPiece(const v1::UploadMediaRequest& request, TimePoint now);

  /// Changes the folder and the canvas size, and cancels all uploads that are in progress.
  void Reconfigure(std::filesystem::path folder, effects::Size canvas);

  /// Cancels the uploads that have had no piece for `kIdleTimeout`. This call does not block.
  void DropIdle(TimePoint now);

 private:
  struct Upload {
    std::string name;
    std::uint64_t size = 0;
    std::uint64_t received = 0;
    TimePoint last_piece_at;
    std::unique_ptr<DurableFile> file;
  };

  [[nodiscard]] Upload Begin(const v1::UploadMediaRequest& request) const;
  void CheckDecodes(const Upload& upload) const;

  std::filesystem::path folder_;
  effects::Size canvas_;
  std::mutex mutex_;
  std::map<std::string, Upload> uploads_;  ///< The key is the upload's ID.
};

}  // namespace dotlight::library
