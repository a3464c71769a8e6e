#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

struct zip;

/// Writes and reads ZIP files of less than 4 GiB. A file that cannot be read throws
/// `std::invalid_argument`, and one that cannot be written throws `std::runtime_error`.
namespace dotlight {

inline constexpr std::uint64_t kMaxZipBytes = 0xFFFF'0000;

struct ZipEntry {
  std::string name;
  std::string bytes;
  std::filesystem::path file{};  ///< If this is set, the entry is that file in place of `bytes`.
};

void WriteZip(const std::filesystem::path& path, const std::vector<ZipEntry>& entries,
              const std::stop_token& stop);

/// Returns the bytes of a small ZIP file.
std::string ZipInMemory(const std::vector<ZipEntry>& entries);

class ZipReader {
 public:
  static constexpr std::size_t kMaxEntries = 20'000;

  struct Entry {
    std::string name;
    std::uint64_t size = 0;
    std::uint64_t index = 0;
  };

  explicit ZipReader(const std::filesystem::path& path);

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

  /// Gives an entry to `take` piece by piece, and checks its size and its checksum.
  void Read(const Entry& entry, const std::function<void(std::string_view)>& take) const;
  /// Returns an entry, or refuses it if it has more than `limit` bytes.
  [[nodiscard]] std::string ReadAll(const Entry& entry, std::size_t limit) const;

 private:
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::vector<Entry> entries_;
};

}  // namespace dotlight
