#include <png.h>

#include <array>
#include <bit>
#include <csetjmp>
#include <new>
#include <string>

#include "base/text.h"
#include "effects/media/formats.h"
#include "effects/media/png_chunks.h"

namespace dotlight::effects {
namespace {

using namespace std::string_view_literals;

std::string BigEndianBytes(std::size_t value) {
  std::string bytes(4, '\0');
  png_save_uint_32(reinterpret_cast<png_bytep>(bytes.data()), static_cast<png_uint_32>(value));
  return bytes;
}

/// Feeds the chunks of one frame to libpng, and writes the rows that come out. As in browsers,
/// checksums and data after the last row are ignored.
class PngReader {
 public:
  PngReader(Rect area, FrameWriter& writer)
      : area_(area),
        writer_(writer),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, OnError, OnWarning)),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_crc_action(png_, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
    png_set_option(png_, PNG_MAXIMUM_INFLATE_WINDOW, PNG_OPTION_ON);
    png_set_progressive_read_fn(png_, this, OnHeader, OnRow, nullptr);
  }
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;

  /// Says that the file is Apple's variant, which stores blue before red.
  void SwapRedAndBlue() { png_set_bgr(png_); }

  void Feed(std::string_view bytes) {
    if (setjmp(png_jmpbuf(png_)) == 0) {
      png_process_data(png_, info_, reinterpret_cast<png_bytep>(const_cast<char*>(bytes.data())),
                       bytes.size());
    } else if (!complete()) {
      Refuse("it is damaged: {}", error_.data());
    }
  }

  [[nodiscard]] bool complete() const { return pixels_ == area_.size.area(); }

  // zlib's own checksum ends the pixel data. So a chunk's last byte is held back until the rows are
  // out, and the checksum cannot spoil them.
  void FeedChunk(std::string_view type, std::string_view data) {
    if (data.empty() || complete()) return;
    Feed(BigEndianBytes(data.size()) + std::string(type));
    Feed(data.substr(0, data.size() - 1));
    if (!complete()) Feed(data.back() + BigEndianBytes(0));
  }

 private:
  // libpng leaves these functions by a jump, so they own nothing and do not throw.

  [[noreturn]] static void OnError(png_structp png, png_const_charp message) {
    auto& error = static_cast<PngReader*>(png_get_error_ptr(png))->error_;
    std::string_view(message).copy(error.data(), error.size() - 1);
    png_longjmp(png, 1);
  }

  static void OnWarning(png_structp /*png*/, png_const_charp /*message*/) {}

  static void OnHeader(png_structp png, png_infop info) {
    if (static_cast<PngReader*>(png_get_progressive_ptr(png))->writer_.animated())
      png_set_scale_16(png);
    png_set_expand(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xFFFF, PNG_FILLER_AFTER);
    if constexpr (std::endian::native == std::endian::little) png_set_swap(png);
    png_read_update_info(png, info);
  }

  // An interlaced picture comes in seven passes, each with some columns of some rows.
  static void OnRow(png_structp png, png_bytep row, png_uint_32 number, int pass) {
    PngReader& self = *static_cast<PngReader*>(png_get_progressive_ptr(png));
    Scaler::Columns columns{0, 1};
    std::size_t y = number;
    if (png_get_interlace_type(png, self.info_) != PNG_INTERLACE_NONE) {
      columns = {static_cast<std::size_t>(PNG_PASS_START_COL(pass)),
                 std::size_t{1} << PNG_PASS_COL_SHIFT(pass)};
      y = (y << PNG_PASS_ROW_SHIFT(pass)) + static_cast<std::size_t>(PNG_PASS_START_ROW(pass));
    }
    const std::size_t count =
        (self.area_.size.width - columns.first + columns.step - 1) / columns.step;
    columns.first += self.area_.x;
    y += self.area_.y;
    if (png_get_bit_depth(png, self.info_) == 16) {
      // libpng aligns its rows to 16 bytes.
      self.writer_.scaler().AddRow<std::uint16_t>(
          y, {reinterpret_cast<std::uint16_t*>(row), 4 * count}, columns);
    } else {
      self.writer_.AddRow(y, {row, 4 * count}, columns);
    }
    self.pixels_ += count;
  }

  Rect area_;
  FrameWriter& writer_;
  std::size_t pixels_ = 0;
  std::array<char, 128> error_{};
  png_structp png_;
  png_infop info_;
};

// libpng gets each frame as if it were a file, with only the chunks that make up the pixels.
// Others, such as compressed text, could cost any amount of time and memory.
void DecodeFrame(const PngFile& png, const PngFrame& frame, FrameWriter& writer) {
  PngReader reader(frame.area, writer);
  if (png.apple) reader.SwapRedAndBlue();
  reader.Feed("\x89PNG\r\n\x1A\n");
  reader.FeedChunk("IHDR", BigEndianBytes(frame.area.size.width) +
                               BigEndianBytes(frame.area.size.height) +
                               std::string(png.header.substr(8)));
  reader.FeedChunk("PLTE", png.palette);
  reader.FeedChunk("tRNS", png.transparency);
  if (png.apple) reader.FeedChunk("IDAT", "\x78\x01");  // This is a zlib header.

  for (std::string_view rest = frame.chunks; !reader.complete();) {
    const PngChunk chunk = TakeChunk(rest);
    if (chunk.type.empty()) Refuse("it is damaged: the PNG is cut short");
    if (chunk.type == "IDAT") reader.FeedChunk("IDAT", chunk.data);
    // An fdAT chunk begins with a sequence number.
    if (chunk.type == "fdAT" && chunk.data.size() > 4)
      reader.FeedChunk("IDAT", chunk.data.substr(4));
    if (chunk.type != "IEND" && chunk.type != "fcTL") continue;
    // libpng gives out rows only while it has data left, so these bytes stand in for a missing
    // zlib checksum.
    reader.FeedChunk("IDAT", "\0\0\0"sv);
    if (!reader.complete()) Refuse("it is damaged: the PNG has too few pixels");
  }
}

}  // namespace

void DecodePng(std::string_view file, const PictureOutput& output) {
  const PngFile png = ReadPngChunks(file, output.size);
  // libpng keeps two rows, of up to 8 bytes for each pixel.
  FrameWriter writer(output, png.size, png.frames.size(), 16 * png.size.width, png.orientation);
  for (const PngFrame& frame : png.frames) {
    writer.BeginFrame(frame.rule);
    try {
      DecodeFrame(png, frame, writer);
    } catch (const std::invalid_argument&) {
      // A later frame that is damaged stays unfinished.
      if (&frame == png.frames.data()) throw;
    }
    writer.EndFrame();
  }
}

}  // namespace dotlight::effects
