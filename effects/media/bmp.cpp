#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <vector>

#include "base/byte_order.h"
#include "base/text.h"
#include "effects/media/formats.h"
#include "effects/media/frame_writer.h"

namespace dotlight::effects {
namespace {

constexpr std::size_t kFileHeaderBytes = 14;

/// The values of the header's field for compression.
enum class Packing : std::uint8_t {
  kPlain = 0,
  kRuns8 = 1,
  kRuns4 = 2,
  kMasks = 3,
  kMasksWithAlpha = 6
};

class BmpReader {
 public:
  explicit BmpReader(std::string_view file) : file_(file), start_(Read(10, 4)) {
    // The oldest header has 12 bytes, with sizes of 16 bits and colours of 3 bytes.
    const std::size_t header_bytes = Read(14, 4);
    const bool oldest = header_bytes == 12;
    const std::int64_t height = static_cast<std::int32_t>(oldest ? Read(20, 2) : Read(22, 4));
    size_ = CheckPictureSize(Read(18, oldest ? 2 : 4), static_cast<std::size_t>(std::abs(height)));
    top_down_ = height < 0;
    bits_ = Read(oldest ? 24 : 28, 2);
    packing_ = static_cast<Packing>(header_bytes < 20 ? 0 : std::min(Read(30, 4), 255U));
    if (header_bytes < 12 || header_bytes > 124 || !IsKnownKind())
      Refuse("it is damaged, or is a kind of BMP that is not read; save it as a PNG");
    colors_at_ = kFileHeaderBytes + header_bytes;
    color_bytes_ = oldest ? 3 : 4;
    ReadMasks(header_bytes);
  }

  [[nodiscard]] Size size() const { return size_; }

  void ReadRows(FrameWriter& writer) {
    row_.resize(4 * size_.width);
    if (packing_ == Packing::kRuns8 || packing_ == Packing::kRuns4) {
      ReadRuns(writer);
      return;
    }
    for (std::size_t y = 0; y < size_.height; ++y) {
      for (std::size_t x = 0; x < size_.width; ++x) SetPixel(x, ValueAt(RowStart(y), x));
      EndRow(y, writer);
    }
  }

 private:
  /// Returns a number with its low byte first.
  [[nodiscard]] std::uint32_t Read(std::size_t offset, std::size_t bytes) const {
    if (offset > file_.size() || bytes > file_.size() - offset)
      Refuse("it is damaged: the BMP is cut short");
    return ReadLittleEndian(file_, offset, bytes);
  }

  [[nodiscard]] bool IsKnownKind() const {
    if (packing_ == Packing::kPlain)
      return bits_ == 24 || (std::has_single_bit(bits_) && bits_ <= 32);
    if (packing_ == Packing::kRuns8 || packing_ == Packing::kRuns4)
      return bits_ == (packing_ == Packing::kRuns8 ? 8 : 4);
    return (packing_ == Packing::kMasks || packing_ == Packing::kMasksWithAlpha) &&
           (bits_ == 16 || bits_ == 32);
  }

  void ReadMasks(std::size_t header_bytes) {
    if (bits_ == 16) masks_ = {0x7C00, 0x03E0, 0x001F, 0};
    const bool given = packing_ >= Packing::kMasks;
    for (std::size_t part = 0; given && part < 3; ++part) masks_[part] = Read(54 + 4 * part, 4);
    const bool has_alpha =
        packing_ == Packing::kMasksWithAlpha || (header_bytes >= 56 && header_bytes != 64);
    if (has_alpha && (given || bits_ == 32)) masks_[3] = Read(66, 4);
  }

  /// Each row is padded to a multiple of four bytes.
  [[nodiscard]] std::size_t RowStart(std::size_t y) const {
    return start_ + y * ((size_.width * bits_ + 31) / 32 * 4);
  }

  /// Returns the value of the pixel `index` in the run of pixels that begins at `offset`.
  [[nodiscard]] std::uint32_t ValueAt(std::size_t offset, std::size_t index) const {
    if (bits_ >= 8) return Read(offset + index * bits_ / 8, bits_ / 8);
    return Read(offset + index * bits_ / 8, 1) >> (8 - bits_ - index * bits_ % 8) &
           ((1U << bits_) - 1);
  }

  void SetPixel(std::size_t x, std::uint32_t value) {
    if (x >= size_.width) return;
    if (bits_ <= 8) {
      // A colour that lies past the end of the table is black.
      const std::size_t at = colors_at_ + value * color_bytes_;
      value = at + 3 <= start_ ? Read(at, 3) : 0;
    }
    for (std::size_t part = 0; part < 4; ++part) {
      const std::uint64_t mask = masks_[part];
      const std::uint64_t unmasked = part == 3 ? 255 : 0;
      row_[4 * x + part] = static_cast<std::uint8_t>(
          mask == 0 ? unmasked : (255 * (value & mask) + mask / 2) / mask);
    }
  }

  void EndRow(std::size_t y, FrameWriter& writer) {
    if (y < size_.height) writer.AddRow(top_down_ ? y : size_.height - 1 - y, row_, {0, 1});
    std::ranges::fill(row_, 0);
  }

  // Each pair of bytes is a count and a value. After a count of 0, the value ends the row (0), ends
  // the picture (1), skips pixels (2), or says how many pixels follow as they are.
  void ReadRuns(FrameWriter& writer) {
    std::size_t x = 0;
    std::size_t y = 0;
    for (std::size_t at = start_; y < size_.height && at != file_.size(); at += 2) {
      const std::size_t count = Read(at, 1);
      const std::size_t value = Read(at + 1, 1);
      if (count > 0) {
        for (std::size_t i = 0; i < count; ++i) SetPixel(x++, ValueAt(at + 1, i % (8 / bits_)));
      } else if (value == 0) {
        EndRow(y++, writer);
        x = 0;
      } else if (value == 1) {
        break;
      } else if (value == 2) {
        at += 2;
        x += Read(at, 1);
        if (Read(at + 1, 1) > 0) EndRow(y, writer);
        y += Read(at + 1, 1);
      } else {
        for (std::size_t i = 0; i < value; ++i) SetPixel(x++, ValueAt(at + 2, i));
        at += (value * bits_ + 15) / 16 * 2;
      }
    }
    EndRow(y, writer);
  }

  std::string_view file_;
  std::size_t start_;  ///< The offset of the pixels in the file.
  Size size_;
  bool top_down_ = false;
  std::size_t bits_ = 0;
  Packing packing_{};
  std::size_t colors_at_ = 0;
  std::size_t color_bytes_ = 0;
  /// The bits of a value that hold red, green, blue and alpha.
  std::array<std::uint32_t, 4> masks_{0xFF0000, 0x00FF00, 0x0000FF, 0};
  std::vector<std::uint8_t> row_;
};

}  // namespace

void DecodeBmp(std::string_view file, const PictureOutput& output) {
  BmpReader reader(file);
  FrameWriter writer(output, reader.size(), 1, 4 * reader.size().width);
  reader.ReadRows(writer);
  writer.EndFrame();
}

}  // namespace dotlight::effects
