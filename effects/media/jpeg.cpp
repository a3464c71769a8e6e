#include <array>
#include <csetjmp>
#include <new>
#include <string>
#include <vector>

#include "base/text.h"
#include "effects/media/exif.h"
#include "effects/media/formats.h"
#include "effects/media/jpeg_averages.h"
#include "effects/media/libjpeg.h"
#include "effects/media/scaler.h"

namespace dotlight::effects {
namespace {

using namespace std::string_view_literals;

/// A progressive picture that would take more memory than this is shrunk as far as it can be, if
/// that leaves at least one pixel for each of the zone.
constexpr std::size_t kMaxCoefficientBytes = 16 * kMebibyte;

unsigned Orientation(std::string_view jpeg) {
  const std::size_t start = jpeg.substr(0, 0x20000).find("Exif\0\0"sv);
  return start == std::string_view::npos ? 1 : ExifOrientation(jpeg.substr(start + 6));
}

/// Owns a libjpeg decoder, and turns its errors into exceptions.
class JpegReader {
 public:
  JpegReader() {
    info_.err = jpeg_std_error(&errors_);
    info_.client_data = this;
    errors_.error_exit = Fail;
    errors_.emit_message = Warn;
    Call([this] { jpeg_create_decompress(&info_); });
  }
  ~JpegReader() { jpeg_destroy_decompress(&info_); }
  JpegReader(const JpegReader&) = delete;
  JpegReader& operator=(const JpegReader&) = delete;

  jpeg_decompress_struct& info() { return info_; }

  /// Runs calls of the library. An error jumps out of them, so `calls` must own nothing.
  template <typename Calls>
  void Call(Calls calls) {
    if (setjmp(failed_) != 0) Throw();
    calls();
  }

  /// Starts to read a file, which must stay in memory.
  void ReadHeader(std::string_view file) {
    Call([&] {
      jpeg_abort_decompress(&info_);
      jpeg_mem_src(&info_, reinterpret_cast<const unsigned char*>(file.data()), file.size());
      jpeg_read_header(&info_, TRUE);
    });
  }

 private:
  static JpegReader& Of(j_common_ptr info) { return *static_cast<JpegReader*>(info->client_data); }

  [[noreturn]] static void Fail(j_common_ptr info) { std::longjmp(Of(info).failed_, 1); }

  // Flaws are forgiven, and so is a missing end marker. Pixels that lie past the end are not.
  static void Warn(j_common_ptr info, int /*level*/) {
    if (info->err->msg_code == JWRN_JPEG_EOF) Of(info).at_end_ = true;
    if (info->err->msg_code == JWRN_HIT_MARKER && Of(info).at_end_) Fail(info);
  }

  [[noreturn]] void Throw() {
    if (errors_.msg_code == JERR_OUT_OF_MEMORY) throw std::bad_alloc();
    if (at_end_) Refuse("it is damaged: the JPEG is cut short");
    std::array<char, JMSG_LENGTH_MAX> message{};
    errors_.format_message(reinterpret_cast<j_common_ptr>(&info_), message.data());
    Refuse("it is damaged, or is a kind of JPEG that is not read: {}", message.data());
  }

  jpeg_decompress_struct info_{};
  jpeg_error_mgr errors_{};
  std::jmp_buf failed_{};
  bool at_end_ = false;
};

/// Returns the memory that libjpeg takes to keep a picture that comes in several scans.
std::size_t CoefficientBytes(jpeg_decompress_struct& info) {
  std::size_t bytes = 0;
  if (jpeg_has_multiple_scans(&info) == FALSE) return bytes;
  for (const auto& part : std::span(info.comp_info, static_cast<std::size_t>(info.num_components)))
    bytes += sizeof(JBLOCK) * part.width_in_blocks * part.height_in_blocks;
  return bytes;
}

/// Converts a row of CMYK to RGBA. Adobe's programs, which write most such files, store 0 for full
/// ink, and mark the file.
void ConvertInk(std::span<std::uint8_t> row, bool inverted) {
  for (std::size_t at = 0; at < row.size(); at += 4) {
    const auto paper = [&](std::size_t ink) {
      return inverted ? row[at + ink] : 255 - row[at + ink];
    };
    for (std::size_t ink = 0; ink < 3; ++ink)
      row[at + ink] = static_cast<std::uint8_t>((paper(ink) * paper(3) + 127) / 255);
    row[at + 3] = 255;
  }
}

}  // namespace

void DecodeJpeg(std::string_view file, const PictureOutput& output) {
  JpegReader reader;
  jpeg_decompress_struct& info = reader.info();
  reader.ReadHeader(file);
  const Size full = CheckPictureSize(info.image_width, info.image_height);
  Scaler scaler(full, output.size, output.fit, output.view, Orientation(file));

  std::size_t bytes = CoefficientBytes(info);
  std::string fewer_scans;
  if (bytes > kMaxCoefficientBytes && scaler.step() >= 8) {
    output.reserve(file.size());
    if (info.progressive_mode != FALSE) reader.ReadHeader(fewer_scans = WithoutDetailScans(file));
    KeepOnlyAverages(info);
    bytes = bytes / DCTSIZE2 + fewer_scans.size();
  }
  // The rest of the decoder holds a few rows of blocks.
  output.reserve(bytes + 512 * full.width);
  output.on_frame_count(1);
  info.scale_denom = scaler.ChooseShrinkage(info.scale_denom);
  const bool ink = info.out_color_space == JCS_CMYK;
  if (!ink) info.out_color_space = JCS_EXT_RGBA;
  reader.Call([&] { jpeg_start_decompress(&info); });

  std::vector<std::uint8_t> row(std::size_t{4} * info.output_width);
  for (std::size_t y = 0; y < info.output_height; ++y) {
    reader.Call([&] {
      JSAMPROW start = row.data();
      jpeg_read_scanlines(&info, &start, 1);
    });
    if (ink) ConvertInk(row, info.saw_Adobe_marker != FALSE);
    scaler.AddRow<std::uint8_t>(y, row);
  }
  output.on_frame(scaler.Finish(), 1);
}

}  // namespace dotlight::effects
