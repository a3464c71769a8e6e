#include "server/common/zip.h"

#include <zip.h>

#include <fstream>
#include <stdexcept>

#include "base/byte_order.h"
#include "base/text.h"

namespace dotlight {
namespace {

using Archive = std::unique_ptr<zip_t, void (*)(zip_t*)>;

std::string ErrorText(int code) {
  zip_error_t error;
  zip_error_init_with_code(&error, code);
  std::string text = zip_error_strerror(&error);
  zip_error_fini(&error);
  return text;
}

// Pictures and shows are compressed already, so nothing is compressed again.
void AddAndClose(Archive archive, const std::vector<ZipEntry>& entries) {
  for (const auto& [name, bytes, file] : entries) {
    zip_source_t* source = file.empty()
                               ? zip_source_buffer(archive.get(), bytes.data(), bytes.size(), 0)
                               : zip_source_file(archive.get(), file.c_str(), 0, -1);
    const zip_int64_t index =
        source == nullptr ? -1
                          : zip_file_add(archive.get(), name.c_str(), source, ZIP_FL_ENC_UTF_8);
    if (index < 0) {
      zip_source_free(source);
      throw std::runtime_error(fmt::format("{}: {}", Quote(name), zip_strerror(archive.get())));
    }
    zip_set_file_compression(archive.get(), static_cast<zip_uint64_t>(index), ZIP_CM_STORE, 0);
  }
  zip_t* open = archive.release();
  if (zip_close(open) == 0) return;
  archive.reset(open);
  throw std::runtime_error(zip_strerror(open));
}

// libzip reads the whole directory of a file into memory. So the records that could be the end of
// that directory are checked first. They lie in the last 64 KiB.
void CheckDirectorySize(const std::filesystem::path& path) {
  constexpr std::size_t kRecordBytes = 22;
  constexpr std::size_t kLocatorBytes = 20;
  constexpr std::uint64_t kMaxDirectoryBytes = 4 << 20;
  const std::uint64_t size = file_size(path);
  std::string tail(std::min<std::uint64_t>(size, 0x10000 + kRecordBytes + kLocatorBytes), '\0');
  std::ifstream(path, std::ios::binary)
      .seekg(static_cast<std::streamoff>(size - tail.size()))
      .read(tail.data(), std::ssize(tail));
  const auto number = [&](std::size_t at, std::size_t bytes) {
    return std::uint64_t{ReadLittleEndian(tail, at, bytes)};
  };
  for (std::size_t at = tail.find("PK\5\6"); at < tail.size() && tail.size() - at >= kRecordBytes;
       at = tail.find("PK\5\6", at + 1)) {
    if (at >= kLocatorBytes && tail.compare(at - kLocatorBytes, 4, "PK\6\7") == 0)
      Refuse("it is in the format ZIP64, which is not supported");
    const bool possible = number(at + 12, 4) + number(at + 16, 4) <= size && number(at + 4, 4) == 0;
    if (possible &&
        (number(at + 10, 2) > ZipReader::kMaxEntries || number(at + 12, 4) > kMaxDirectoryBytes))
      Refuse("it has more than {} files, which is the limit", ZipReader::kMaxEntries);
  }
}

}  // namespace

void WriteZip(const std::filesystem::path& path, const std::vector<ZipEntry>& entries,
              const std::stop_token& stop) {
  int error = 0;
  Archive archive(zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, &error), zip_discard);
  if (!archive) throw std::runtime_error(ErrorText(error));
  std::stop_token token = stop;
  zip_register_cancel_callback_with_state(
      archive.get(),
      [](zip_t* /*archive*/, void* state) {
        return static_cast<std::stop_token*>(state)->stop_requested() ? 1 : 0;
      },
      nullptr, &token);
  AddAndClose(std::move(archive), entries);
}

std::string ZipInMemory(const std::vector<ZipEntry>& entries) {
  const std::unique_ptr<zip_source_t, void (*)(zip_source_t*)> buffer(
      zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
  Archive archive(zip_open_from_source(buffer.get(), ZIP_TRUNCATE, nullptr), zip_discard);
  if (!archive) throw std::bad_alloc();
  zip_source_keep(buffer.get());
  AddAndClose(std::move(archive), entries);

  zip_stat_t stat;
  if (zip_source_stat(buffer.get(), &stat) != 0 || zip_source_open(buffer.get()) != 0)
    throw std::bad_alloc();
  std::string bytes(stat.size, '\0');
  zip_source_read(buffer.get(), bytes.data(), bytes.size());
  zip_source_close(buffer.get());
  return bytes;
}

ZipReader::ZipReader(const std::filesystem::path& path) : archive_(nullptr, zip_discard) {
  CheckDirectorySize(path);
  int error = 0;
  archive_.reset(zip_open(path.c_str(), ZIP_RDONLY, &error));
  if (!archive_) Refuse("it is not a whole ZIP file ({})", ErrorText(error));
  const auto count = static_cast<zip_uint64_t>(zip_get_num_entries(archive_.get(), 0));
  if (count > kMaxEntries) Refuse("it has more than {} files, which is the limit", kMaxEntries);
  for (zip_uint64_t index = 0; index < count; ++index) {
    zip_stat_t stat;
    if (zip_stat_index(archive_.get(), index, 0, &stat) != 0)
      Refuse("it is damaged ({})", zip_strerror(archive_.get()));
    if (stat.size > kMaxZipBytes) Refuse("{} has 4 GiB or more", Quote(stat.name));
    entries_.push_back({stat.name, stat.size, index});
  }
}

void ZipReader::Read(const Entry& entry, const std::function<void(std::string_view)>& take) const {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive_.get(), entry.index, 0), zip_fclose);
  if (!file) Refuse("{} cannot be read ({})", Quote(entry.name), zip_strerror(archive_.get()));
  std::string piece(std::size_t{64} * 1024, '\0');
  std::uint64_t total = 0;
  while (const zip_int64_t size = zip_fread(file.get(), piece.data(), piece.size())) {
    if (size < 0) Refuse("{} is damaged ({})", Quote(entry.name), zip_file_strerror(file.get()));
    total += static_cast<std::uint64_t>(size);
    if (total > entry.size) break;
    take({piece.data(), static_cast<std::size_t>(size)});
  }
  if (total != entry.size) Refuse("{} does not have the size that it states", Quote(entry.name));
}

std::string ZipReader::ReadAll(const Entry& entry, std::size_t limit) const {
  if (entry.size > limit)
    Refuse("{} has {} bytes; the limit is {}", Quote(entry.name), entry.size, limit);
  std::string bytes;
  Read(entry, [&](std::string_view piece) { bytes += piece; });
  return bytes;
}

}  // namespace dotlight
