#include "server/library/uploads.h"

#include <random>

#include "server/common/api_error.h"

namespace dotlight::library {

void CheckDiskSpace(std::filesystem::path folder, std::uint64_t bytes) {
  constexpr std::uint64_t kReservedBytes = std::uint64_t{64} << 20;
  for (folder = absolute(folder); !exists(folder);) folder = folder.parent_path();
  const std::uint64_t needed = bytes + kReservedBytes;
  if (const auto available = space(folder).available; available < needed) {
    throw ApiError(ErrorCode::kResourceExhausted,
                   fmt::format("the disk has {} MiB free, and this needs {}", available >> 20,
                               (needed >> 20) + 1));
  }
}

v1::UploadMediaResponse Uploads::AddPiece(const v1::UploadMediaRequest& request,
                                          const std::filesystem::path& folder, std::uint64_t limit,
                                          TimePoint now, const Finish& finish) {
  std::unique_lock lock(mutex_);
  std::string id = request.upload_id();
  const auto found = uploads_.find(id);
  if (!id.empty() && found == uploads_.end()) {
    throw ApiError(
        ErrorCode::kNotFound,
        fmt::format("there is no upload {}; it has ended, or was silent for too long", Quote(id)));
  }
  // A client may repeat a piece whose reply was lost, so a wrong offset does not cancel the upload.
  if (const std::uint64_t next = id.empty() ? 0 : found->second.received; request.offset() != next)
    Refuse("offset must be {}, but is {}", next, request.offset());

  // The upload leaves the map here, so that any later exception cancels it and removes its file.
  Upload upload =
      id.empty() ? Begin(request, folder, limit) : std::move(uploads_.extract(found).mapped());
  if (id.empty()) {
    std::random_device random;
    id = fmt::format("{:08x}{:08x}", random(), random());
  }
  if (upload.path.parent_path() != folder)
    throw ApiError(ErrorCode::kNotFound, "the library has moved; start the upload again");
  upload.received += request.data().size();
  if (upload.received > upload.size)
    Refuse("the pieces come to {} bytes, but size was {}", upload.received, upload.size);
  upload.file->Append(request.data());
  upload.last_piece_at = now;

  v1::UploadMediaResponse response;
  response.set_upload_id(id);
  response.set_offset(upload.received);
  response.set_done(upload.received == upload.size);
  if (response.done()) {
    lock.unlock();
    finish(upload.path.filename(), *upload.file);
  } else {
    uploads_[id] = std::move(upload);
  }
  return response;
}

void Uploads::DropIdle(TimePoint now) {
  if (const std::unique_lock lock(mutex_, std::try_to_lock); lock)
    std::erase_if(uploads_, [&](const auto& entry) {
      return now - entry.second.last_piece_at > kIdleTimeout;
    });
}

Uploads::Upload Uploads::Begin(const v1::UploadMediaRequest& request,
                               const std::filesystem::path& folder, std::uint64_t limit) const {
  const std::uint64_t size = request.size() == 0 ? request.data().size() : request.size();
  const auto exhausted = [](const std::string& cause) {
    return ApiError(ErrorCode::kResourceExhausted, cause);
  };
  if (size > limit)
    throw exhausted(fmt::format("the file has {} bytes; the limit is {}", size, limit));
  if (uploads_.size() == kMaxAtOnce)
    throw exhausted(fmt::format("{} uploads are under way, which is the limit", kMaxAtOnce));

  auto file = std::make_unique<DurableFile>(folder / request.name());
  std::uint64_t needed = size;
  for (const auto& [id, other] : uploads_) needed += other.size - other.received;
  CheckDiskSpace(folder, needed);
  return {
      .path = folder / request.name(), .size = size, .last_piece_at = {}, .file = std::move(file)};
}

}  // namespace dotlight::library
