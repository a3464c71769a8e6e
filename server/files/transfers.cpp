#include "server/files/transfers.h"

#include <random>

#include "server/common/api_error.h"

namespace dotlight::files {

Piece ReadPiece(std::istream& file, std::uint64_t offset, const std::string& name) {
  constexpr std::uint64_t kPieceBytes = std::uint64_t{512} * 1024;
  const auto size = static_cast<std::uint64_t>(file.seekg(0, std::ios::end).tellg());
  if (offset > size) Refuse("offset must be at most {}, but is {}", size, offset);
  std::string data(std::min(size - offset, kPieceBytes), '\0');
  if (!file.seekg(static_cast<std::streamoff>(offset)).read(data.data(), std::ssize(data)))
    Refuse(ErrorCode::kFailedPrecondition, "{} cannot be read; are its permissions right?", name);
  return {std::move(data), size};
}

void CheckDiskSpace(std::filesystem::path folder, std::uint64_t bytes) {
  constexpr std::uint64_t kReservedBytes = std::uint64_t{64} << 20;
  for (folder = absolute(folder); !exists(folder);) folder = folder.parent_path();
  const std::uint64_t needed = bytes + kReservedBytes;
  if (const auto available = space(folder).available; available < needed) {
    Refuse(ErrorCode::kResourceExhausted, "the disk has {} MiB free, and this needs {}",
           available >> 20, (needed >> 20) + 1);
  }
}

v1::UploadMediaResponse Uploads::AddPiece(const v1::UploadMediaRequest& request,
                                          const std::filesystem::path& folder, std::uint64_t limit,
                                          const Finish& finish) {
  std::unique_lock lock(mutex_);
  std::string id = request.upload_id();
  const auto found = uploads_.find(id);
  if (!id.empty() && found == uploads_.end()) {
    Refuse(ErrorCode::kNotFound, "there is no upload {}; it has ended, or was silent for too long",
           Quote(id));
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
    Refuse(ErrorCode::kNotFound, "the library has moved; start the upload again");
  upload.received += request.data().size();
  if (upload.received > upload.size)
    Refuse("the pieces come to {} bytes, but size was {}", upload.received, upload.size);
  upload.file->Append(request.data());
  upload.last_piece_at = clock_.Now();

  v1::UploadMediaResponse response;
  response.set_upload_id(id);
  response.set_offset(upload.received);
  response.set_done(upload.received == upload.size);
  if (response.done()) {
    lock.unlock();
    finish(upload.path.filename(), *upload.file);
  } else {
    uploads_[id] = std::move(upload);
    drop_idle_.RunIn(kIdleTimeout);
  }
  return response;
}

Duration Uploads::DropIdle() {
  const std::scoped_lock lock(mutex_);
  Duration next = kNever;
  std::erase_if(uploads_, [&](const auto& entry) {
    const Duration left = entry.second.last_piece_at + kIdleTimeout - clock_.Now();
    if (left > Duration()) next = std::min(next, left);
    return left <= Duration();
  });
  return next;
}

Uploads::Upload Uploads::Begin(const v1::UploadMediaRequest& request,
                               const std::filesystem::path& folder, std::uint64_t limit) const {
  const std::uint64_t size = request.size() == 0 ? request.data().size() : request.size();
  if (size > limit)
    Refuse(ErrorCode::kResourceExhausted, "the file has {} bytes; the limit is {}", size, limit);
  if (uploads_.size() == kMaxAtOnce)
    Refuse(ErrorCode::kResourceExhausted, "{} uploads are under way, which is the limit",
           kMaxAtOnce);
  auto file = std::make_unique<DurableFile>(folder / request.name());
  std::uint64_t needed = size;
  for (const auto& [id, other] : uploads_) needed += other.size - other.received;
  CheckDiskSpace(folder, needed);
  return {
      .path = folder / request.name(), .size = size, .last_piece_at = {}, .file = std::move(file)};
}

}  // namespace dotlight::files
