#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include "base/text.h"
#include "effects/media/formats.h"
#include "effects/media/scaler.h"

namespace dotlight::effects {
namespace {

constexpr GraphicsControlBlock kNoControl{DISPOSAL_UNSPECIFIED, false, 0, NO_TRANSPARENT_COLOR};

/// Steps through the frames of a GIF with giflib, which decodes a row at a time.
class GifReader {
 public:
  explicit GifReader(std::string_view file) : rest_(file), gif_(nullptr, Close) {
    int error = 0;
    gif_.reset(DGifOpen(&rest_, ReadSome, &error));
    Require(gif_ != nullptr);
    size_ = CheckPictureSize(static_cast<std::size_t>(gif_->SWidth),
                             static_cast<std::size_t>(gif_->SHeight));
  }
  GifReader(const GifReader&) = delete;
  GifReader& operator=(const GifReader&) = delete;

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] const GraphicsControlBlock& control() const { return control_; }

  /// Goes to the next frame, which must then be skipped or read. Returns false if there is none.
  bool NextFrame() {
    control_ = kNoControl;
    // Some writers omit the trailer, so the end of the data also ends the file.
    for (GifRecordType record = UNDEFINED_RECORD_TYPE; record != IMAGE_DESC_RECORD_TYPE;) {
      if (record == TERMINATE_RECORD_TYPE || rest_.empty()) return false;
      Require(DGifGetRecordType(gif_.get(), &record) == GIF_OK);
      if (record == EXTENSION_RECORD_TYPE) ReadExtension();
    }
    Require(DGifGetImageHeader(gif_.get()) == GIF_OK);
    const GifImageDesc& frame = gif_->Image;
    Require(colors() != nullptr && frame.Width > 0 &&
            frame.Width * std::int64_t{frame.Height} <=
                16 * static_cast<std::int64_t>(size_.area()));
    return true;
  }

  void SkipFrame() {
    GifByteType* block = nullptr;
    do {
      Require(DGifGetCodeNext(gif_.get(), &block) == GIF_OK);
    } while (block != nullptr);
  }

  /// Calls `on_row(left, y, rgba)` with the part of each row that lies on the screen.
  template <typename OnRow>
  void ReadFrame(OnRow on_row) {
    const GifImageDesc& frame = gif_->Image;
    const auto left = static_cast<std::size_t>(frame.Left);
    std::vector<GifPixelType> indices(static_cast<std::size_t>(frame.Width));
    std::vector<std::uint8_t> rgba(
        4 * std::min(indices.size(), size_.width - std::min(left, size_.width)));
    using Passes = std::vector<std::pair<int, int>>;
    for (const auto& [first, step] :
         frame.Interlace ? Passes{{0, 8}, {4, 8}, {2, 4}, {1, 2}} : Passes{{0, 1}}) {
      for (int row = first; row < frame.Height; row += step) {
        Require(DGifGetLine(gif_.get(), indices.data(), frame.Width) == GIF_OK);
        const auto y = static_cast<std::size_t>(frame.Top + row);
        if (y >= size_.height || rgba.empty()) continue;
        for (std::size_t x = 0; x < rgba.size() / 4; ++x)
          std::ranges::copy(ColorOf(indices[x]), &rgba[4 * x]);
        on_row(left, y, std::span<const std::uint8_t>(rgba));
      }
    }
  }

 private:
  static void Require(bool succeeded) {
    if (!succeeded) Refuse("it is a GIF that is damaged or cut short");
  }

  static void Close(GifFileType* gif) { DGifCloseFile(gif, nullptr); }

  static int ReadSome(GifFileType* gif, GifByteType* out, int wanted) {
    std::string_view& rest = *static_cast<std::string_view*>(gif->UserData);
    const std::size_t size =
        rest.copy(reinterpret_cast<char*>(out), static_cast<std::size_t>(wanted));
    rest.remove_prefix(size);
    return static_cast<int>(size);
  }

  void ReadExtension() {
    int code = 0;
    GifByteType* block = nullptr;
    Require(DGifGetExtension(gif_.get(), &code, &block) == GIF_OK);
    if (code == GRAPHICS_EXT_FUNC_CODE && block != nullptr)
      DGifExtensionToGCB(block[0], block + 1, &control_);
    while (block != nullptr) Require(DGifGetExtensionNext(gif_.get(), &block) == GIF_OK);
  }

  [[nodiscard]] const ColorMapObject* colors() const {
    return gif_->Image.ColorMap != nullptr ? gif_->Image.ColorMap : gif_->SColorMap;
  }

  [[nodiscard]] std::array<std::uint8_t, 4> ColorOf(GifPixelType index) const {
    if (index == control_.TransparentColor || index >= colors()->ColorCount) return {};
    const GifColorType color = colors()->Colors[index];
    return {color.Red, color.Green, color.Blue, 255};
  }

  std::string_view rest_;
  std::unique_ptr<GifFileType, void (*)(GifFileType*)> gif_;
  Size size_;
  GraphicsControlBlock control_ = kNoControl;
};

/// Counts the frames without decoding them, so that too many are refused before the work.
std::size_t CountFrames(std::string_view file, Size zone) {
  GifReader reader(file);
  const std::size_t limit =
      std::min({Picture::kMaxFrames, Picture::kMaxGifPixels / reader.size().area(),
                Picture::kMaxScaledPixels / zone.area()});
  std::size_t count = 0;
  for (; reader.NextFrame(); reader.SkipFrame()) {
    if (++count > limit)
      Refuse("it has more than {} frames, which is the limit at its size and its zone's", limit);
  }
  if (count == 0) Refuse("it holds no PNG, JPEG or GIF picture");
  return count;
}

/// Draws the reader's frame onto `screen`. `next` holds the background for this frame, and is
/// updated to the background for the following one.
void DrawFrame(GifReader& reader, std::vector<std::uint8_t>& screen,
               std::vector<std::uint8_t>& next) {
  screen = next;
  const int disposal = reader.control().DisposalMode;
  reader.ReadFrame([&](std::size_t left, std::size_t y, std::span<const std::uint8_t> rgba) {
    std::size_t at = 4 * (y * reader.size().width + left);
    for (auto pixel = rgba.begin(); pixel != rgba.end(); pixel += 4, at += 4) {
      if (pixel[3] != 0) std::copy_n(pixel, 4, &screen[at]);
      if (disposal == DISPOSE_BACKGROUND) {
        next[at + 3] = 0;
      } else if (disposal != DISPOSE_PREVIOUS) {
        std::copy_n(&screen[at], 4, &next[at]);
      }
    }
  });
}

}  // namespace

void DecodeGif(std::string_view file, const PictureOutput& output) {
  const std::size_t count = CountFrames(file, output.size);
  GifReader reader(file);
  const Size size = reader.size();
  // A frame of an animation is drawn over those before it, which takes two whole screens. The rows
  // of a still picture go straight to the scaler.
  const std::size_t screen_bytes = count > 1 ? 4 * size.area() : 0;
  output.reserve(2 * screen_bytes);
  output.on_frame_count(count);

  Scaler scaler(size, output.size, output.fit, output.view);
  std::vector<std::uint8_t> screen(screen_bytes);
  std::vector<std::uint8_t> next(screen_bytes);
  for (std::size_t frame = 0; frame < count; ++frame) {
    if (!reader.NextFrame()) Refuse("it is a GIF that is damaged or cut short");
    if (count == 1) {
      reader.ReadFrame([&](std::size_t left, std::size_t y, std::span<const std::uint8_t> rgba) {
        scaler.AddRow(y, rgba, {left, 1});
      });
    } else {
      DrawFrame(reader, screen, next);
      for (std::size_t y = 0; y < size.height; ++y)
        scaler.AddRow<std::uint8_t>(y,
                                    std::span(screen).subspan(4 * y * size.width, 4 * size.width));
    }
    // A delay under 20 ms counts as unset and becomes 100 ms, as it does in browsers.
    const int delay = reader.control().DelayTime;
    output.on_frame(scaler.Finish(), delay < 2 ? 0.1 : delay / 100.0);
  }
}

}  // namespace dotlight::effects
