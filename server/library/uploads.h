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

/// Throws `ApiError` unless the disk has room for `bytes` more, and then still some for the saved
/// state and the system. `folder` need not exist yet.
void CheckDiskSpace(std::filesystem::path folder, std::uint64_t bytes);

/// Receives files piece by piece, and stores them in a folder. Any thread may call the methods.
class Uploads {
 public:
  static constexpr std::size_t kMaxAtOnce = 4;
  static constexpr std::chrono::minutes kIdleTimeout{1};

  /// Takes a finished file, with its name. The file is removed unless this commits it.
  using Finish = std::function<void(const std::string&, const DurableFile&)>;

  /// Starts an upload of up to `limit` bytes to `folder`, or adds a piece to one. The caller checks
  /// the name. Other uploads go on while `finish` runs. Throws `ApiError`, `std::invalid_argument`
  /// or `std::system_error`. Every error cancels the upload, except a wrong offset.
  v1::UploadMediaResponse AddPiece(const v1::UploadMediaRequest& request,
                                   const std::filesystem::path& folder, std::uint64_t limit,
                                   TimePoint now, const Finish& finish);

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
                             const std::filesystem::path& folder, std::uint64_t limit) const;

  std::mutex mutex_;
  std::map<std::string, Upload> uploads_;  ///< The key is the upload's ID.
};

}  // namespace dotlight::library
