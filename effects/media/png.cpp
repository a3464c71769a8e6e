#include <png.h>

#include <array>
#include <bit>
#include <csetjmp>
#include <new>
#include <utility>

#include "base/text.h"
#include "effects/media/formats.h"
#include "effects/media/scaler.h"

namespace dotlight::effects {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kSignatureBytes = 8;
/// The bytes around a chunk's data: its length and type before it, and a checksum after it.
constexpr std::size_t kChunkOverheadBytes = 12;

/// A chunk of pixel data that holds only a zlib header. Apple's variant of PNG leaves that out.
constexpr std::string_view kZlibHeaderChunk = "\0\0\0\2IDAT\x78\x01\0\0\0\0"sv;

/// A chunk of pixel data that stands in for a missing zlib checksum. libpng gives out rows only
/// while it has data left, so the last rows may need that.
constexpr std::string_view kPaddingChunk = "\0\0\0\3IDAT\0\0\0\0\0\0\0"sv;

std::size_t BigEndian32(std::string_view bytes) {
  return png_get_uint_32(reinterpret_cast<png_const_bytep>(bytes.data()));
}

/// Feeds chunks to libpng, and scales the rows that come out. As in browsers, checksums and data
/// after the last row are ignored.
class PngReader {
 public:
  PngReader(Size size, const PictureOutput& output)
      : size_(size),
        scaler_(size, output.size, output.fit, output.view),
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

  [[nodiscard]] bool complete() const { return pixels_ == size_.area(); }
  const Canvas& Finish() { return scaler_.Finish(); }

 private:
  // libpng leaves these functions by a jump, so they own nothing and do not throw.

  [[noreturn]] static void OnError(png_structp png, png_const_charp message) {
    auto& error = static_cast<PngReader*>(png_get_error_ptr(png))->error_;
    std::string_view(message).copy(error.data(), error.size() - 1);
    png_longjmp(png, 1);
  }

  static void OnWarning(png_structp /*png*/, png_const_charp /*message*/) {}

  static void OnHeader(png_structp png, png_infop info) {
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
    const std::size_t count = (self.size_.width - columns.first + columns.step - 1) / columns.step;
    if (png_get_bit_depth(png, self.info_) == 16) {
      // libpng aligns its rows to 16 bytes.
      self.scaler_.AddRow<std::uint16_t>(y, {reinterpret_cast<std::uint16_t*>(row), 4 * count},
                                         columns);
    } else {
      self.scaler_.AddRow<std::uint8_t>(y, {row, 4 * count}, columns);
    }
    self.pixels_ += count;
  }

  Size size_;
  Scaler scaler_;
  std::size_t pixels_ = 0;
  std::array<char, 128> error_{};
  png_structp png_;
  png_infop info_;
};

/// Removes the next chunk from `file`, and returns all of it.
std::string_view TakeChunk(std::string_view& file) {
  if (file.size() < kChunkOverheadBytes || BigEndian32(file) > file.size() - kChunkOverheadBytes)
    Refuse("it is damaged: the PNG is cut short");
  const std::string_view chunk = file.substr(0, kChunkOverheadBytes + BigEndian32(file));
  file.remove_prefix(chunk.size());
  return chunk;
}

std::string_view TypeOf(std::string_view chunk) { return chunk.substr(4, 4); }

}  // namespace

// libpng gets only the chunks that make up the pixels. Others, such as compressed text, could cost
// any amount of time and memory.
void DecodePng(std::string_view file, const PictureOutput& output) {
  const std::string_view signature = file.substr(0, kSignatureBytes);
  file.remove_prefix(signature.size());
  std::string_view header = TakeChunk(file);
  const bool apple = TypeOf(header) == "CgBI";
  if (apple) header = TakeChunk(file);
  if (TypeOf(header) != "IHDR" || BigEndian32(header) != 13)
    Refuse("it is damaged: the PNG has no header");
  const Size size = CheckPictureSize(BigEndian32(header.substr(8)), BigEndian32(header.substr(12)));
  // libpng keeps two rows, of up to 8 bytes for each pixel.
  output.reserve(16 * size.width);
  output.on_frame_count(1);

  PngReader reader(size, output);
  if (apple) reader.SwapRedAndBlue();
  reader.Feed(signature);
  reader.Feed(header);
  for (bool needs_zlib_header = apple; !reader.complete();) {
    const std::string_view chunk = TakeChunk(file);
    const std::string_view type = TypeOf(chunk);
    if (type == "IEND") {
      reader.Feed(kPaddingChunk);
      if (!reader.complete()) Refuse("it is damaged: the PNG has too few pixels");
    }
    if (type == "IDAT" && std::exchange(needs_zlib_header, false)) reader.Feed(kZlibHeaderChunk);
    if (type != "IDAT" && type != "PLTE" && type != "tRNS") continue;
    // zlib's own checksum ends the data. Its last byte is held back until the rows are out, so that
    // it cannot spoil them.
    const std::size_t last_byte = chunk.size() - 5;
    reader.Feed(chunk.substr(0, last_byte));
    if (!reader.complete()) reader.Feed(chunk.substr(last_byte));
  }
  output.on_frame(reader.Finish(), 1);
}

}  // namespace dotlight::effects
