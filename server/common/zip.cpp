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
  constexpr std::uint64_t kMaxDirectoryBytes = 8 << 20;
  const std::uint64_t size = file_size(path);
  const auto read = [&](std::uint64_t offset, std::size_t count) {
    std::string bytes(count, '\0');
    std::ifstream(path, std::ios::binary)
        .seekg(static_cast<std::streamoff>(offset))
        .read(bytes.data(), std::ssize(bytes));
    return bytes;
  };
  const auto number = [](const std::string& bytes, std::size_t at, std::size_t count) {
    const std::uint64_t high = count == 8 ? ReadLittleEndian(bytes, at + 4, 4) : 0;
    return high << 32 | ReadLittleEndian(bytes, at, std::min<std::size_t>(count, 4));
  };
  const auto check = [](std::uint64_t entries, std::uint64_t directory_bytes) {
    if (entries > ZipReader::kMaxEntries || directory_bytes > kMaxDirectoryBytes)
      Refuse("it has more than {} files and folders, which is the limit", ZipReader::kMaxEntries);
  };
  const std::size_t tail_bytes =
      std::min<std::uint64_t>(size, 0x10000 + kRecordBytes + kLocatorBytes);
  const std::string tail = read(size - tail_bytes, tail_bytes);
  for (std::size_t at = tail.find("PK\5\6"); at < tail.size() && tail.size() - at >= kRecordBytes;
       at = tail.find("PK\5\6", at + 1)) {
    if (at >= kLocatorBytes && tail.compare(at - kLocatorBytes, 4, "PK\6\7") == 0) {
      // In the format ZIP64, the numbers are in a longer record that lies elsewhere.
      const std::string record = read(std::min(number(tail, at - 12, 8), size), 56);
      check(std::max(number(record, 24, 8), number(record, 32, 8)), number(record, 40, 8));
    } else if (number(tail, at + 12, 4) + number(tail, at + 16, 4) <= size &&
               number(tail, at + 4, 4) == 0) {
      check(number(tail, at + 10, 2), number(tail, at + 12, 4));
    }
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
  if (count > kMaxEntries)
    Refuse("it has more than {} files and folders, which is the limit", kMaxEntries);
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
