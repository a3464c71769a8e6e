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

/// Pictures and shows on their way into a folder, piece by piece. Any thread may call.
class Uploads {
 public:
  static constexpr std::size_t kMaxAtOnce = 4;
  static constexpr std::uint64_t kMaxBytes = std::uint64_t{2} << 30;
  /// What is left of the disk for the saved state and the system.
  static constexpr std::uint64_t kSpareBytes = std::uint64_t{64} << 20;
  static constexpr std::chrono::minutes kIdleTimeout{1};

  /// A file is tried out as for a zone of the size of `canvas`.
  Uploads(std::filesystem::path folder, effects::Size canvas)
      : folder_(std::move(folder)), canvas_(canvas) {}

  /// Throws `ApiError`, `std::invalid_argument` or `std::system_error`, and unless it is for
  /// a wrong offset, that upload is over.
  v1::UploadMediaResponse AddPiece(const v1::UploadMediaRequest& request, TimePoint now);

  /// Gives up all that are under way.
  void Reconfigure(std::filesystem::path folder, effects::Size canvas);

  /// Gives up those that have fallen silent. Does not block.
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
  std::map<std::string, Upload> uploads_;  ///< By their ids.
};

}  // namespace dotlight::library
