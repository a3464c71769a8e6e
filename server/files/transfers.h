#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <istream>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "base/clock.h"
#include "base/durable_file.h"
#include "dotlight/v1/library.pb.h"
#include "server/loop/event_loop.h"

/// Moves files that are larger than a message, piece by piece.
namespace dotlight::files {

/// A transfer is ended if no piece is sent or asked for in this time.
inline constexpr std::chrono::minutes kIdleTimeout{1};

struct Piece {
  std::string data;
  std::uint64_t file_size = 0;
};

/// Reads the piece of a download that begins at `offset`. `name` is for messages.
Piece ReadPiece(std::istream& file, std::uint64_t offset, const std::string& name);

/// Throws `ApiError` unless the disk has room for `bytes` more, and then still some for the saved
/// state and the system. `folder` need not exist yet.
void CheckDiskSpace(std::filesystem::path folder, std::uint64_t bytes);

/// Receives files piece by piece, and stores them in a folder. Any thread may call the methods.
class Uploads {
 public:
  static constexpr std::size_t kMaxAtOnce = 4;

  /// The arguments must outlive the uploads.
  Uploads(EventLoop& loop, const Clock& clock)
      : clock_(clock), drop_idle_(loop, "uploads", [this] { return DropIdle(); }) {}

  /// Takes a finished file, with its name. The file is removed unless this commits it.
  using Finish = std::function<void(const std::string&, DurableFile&)>;

  /// Starts an upload of up to `limit` bytes to `folder`, or adds a piece to one. The caller checks
  /// the name. Other uploads go on while `finish` runs. Throws a refusal
  /// or `std::system_error`. Every error cancels the upload, except a wrong offset.
  v1::UploadMediaResponse AddPiece(const v1::UploadMediaRequest& request,
                                   const std::filesystem::path& folder, std::uint64_t limit,
                                   const Finish& finish);

  /// Cancels the uploads that have been idle for too long. Returns the time until the next would
  /// be.
  Duration DropIdle();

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

  const Clock& clock_;
  std::mutex mutex_;
  std::map<std::string, Upload> uploads_;  ///< The key is the upload's ID.
  BackgroundTimer drop_idle_;
};

}  // namespace dotlight::files
