#include "effects/media/exif.h"

#include "base/byte_order.h"

namespace dotlight::effects {

unsigned ExifOrientation(std::string_view tiff) {
  const auto read = [&](std::size_t offset, std::size_t size) -> unsigned {
    if (offset > tiff.size() || size > tiff.size() - offset) return 0;
    return tiff[0] == 'M' ? ReadBigEndian(tiff, offset, size)
                          : ReadLittleEndian(tiff, offset, size);
  };
  // Exif data is a TIFF directory: a count, then entries of 12 bytes. Tag 0x0112 is the
  // orientation.
  const std::size_t directory = read(4, 4);
  for (std::size_t entry = 0; entry < read(directory, 2); ++entry) {
    const std::size_t at = directory + 2 + 12 * entry;
    if (read(at, 2) == 0x0112 && read(at + 8, 2) <= 8) return read(at + 8, 2);
  }
  return 1;
}

}  // namespace dotlight::effects
