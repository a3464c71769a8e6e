#include "effects/media/exif.h"

#include <cstddef>

namespace dotlight::effects {

unsigned ExifOrientation(std::string_view tiff) {
  const auto read = [&](std::size_t offset, std::size_t size) {
    std::size_t value = 0;
    for (std::size_t i = 0; i < size && offset + size <= tiff.size(); ++i) {
      value = value << 8 |
              static_cast<unsigned char>(tiff[offset + (tiff[0] == 'M' ? i : size - 1 - i)]);
    }
    return value;
  };
  // Exif data is a TIFF directory: a count, then entries of 12 bytes. Tag 0x0112 is the
  // orientation.
  const std::size_t directory = read(4, 4);
  for (std::size_t entry = 0; entry < read(directory, 2); ++entry) {
    const std::size_t at = directory + 2 + 12 * entry;
    if (read(at, 2) == 0x0112 && read(at + 8, 2) <= 8)
      return static_cast<unsigned>(read(at + 8, 2));
  }
  return 1;
}

}  // namespace dotlight::effects
