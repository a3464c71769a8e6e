#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <stdexcept>

#include "effects/media/picture.h"

namespace dotlight::effects {
namespace {

using Bytes = std::span<const std::uint8_t>;

void CheckGif(bool succeeded) {
  if (!succeeded) throw std::invalid_argument("it is a GIF that is damaged or cut short");
}

int ReadSome(GifFileType* gif, GifByteType* out, int wanted) {
  Bytes& rest = *static_cast<Bytes*>(gif->UserData);
  const std::size_t size = std::min(static_cast<std::size_t>(wanted), rest.size());
  std::copy_n(rest.begin(), size, out);
  rest = rest.subspan(size);
  return static_cast<int>(size);
}

void ReadExtension(GifFileType& gif, GraphicsControlBlock& control) {
  int code = 0;
  GifByteType* block = nullptr;
  CheckGif(DGifGetExtension(&gif, &code, &block) == GIF_OK);
  if (code == GRAPHICS_EXT_FUNC_CODE && block != nullptr)
    DGifExtensionToGCB(block[0], block + 1, &control);
  while (block != nullptr) CheckGif(DGifGetExtensionNext(&gif, &block) == GIF_OK);
}

/// Returns the rows of a frame in the order in which the file stores them.
std::vector<std::size_t> RowOrder(const GifImageDesc& frame) {
  using Passes = std::vector<std::pair<int, int>>;
  std::vector<std::size_t> rows;
  for (const auto& [first, step] :
       frame.Interlace ? Passes{{0, 8}, {4, 8}, {2, 4}, {1, 2}} : Passes{{0, 1}}) {
    for (int row = first; row < frame.Height; row += step)
      rows.push_back(static_cast<std::size_t>(frame.Top + row));
  }
  return rows;
}

/// Decodes the current frame onto `screen`. `next` holds the background for this frame, and is
/// updated to the background for the following one.
void DecodeFrame(GifFileType& gif, const GraphicsControlBlock& control, Size size,
                 std::vector<std::uint8_t>& screen, std::vector<std::uint8_t>& next) {
  CheckGif(DGifGetImageDesc(&gif) == GIF_OK);
  const ColorMapObject* colors = gif.Image.ColorMap != nullptr ? gif.Image.ColorMap : gif.SColorMap;
  CheckGif(colors != nullptr && gif.Image.Width > 0 &&
           gif.Image.Width * std::int64_t{gif.Image.Height} <= 4 * std::ssize(screen));
  screen = next;
  std::vector<GifPixelType> indices(static_cast<std::size_t>(gif.Image.Width));
  for (const std::size_t y : RowOrder(gif.Image)) {
    CheckGif(DGifGetLine(&gif, indices.data(), gif.Image.Width) == GIF_OK);
    auto x = static_cast<std::size_t>(gif.Image.Left);
    for (auto index = indices.begin(); index != indices.end() && x < size.width && y < size.height;
         ++index, ++x) {
      const std::size_t at = 4 * (y * size.width + x);
      if (*index != control.TransparentColor && *index < colors->ColorCount) {
        const GifColorType color = colors->Colors[*index];
        std::ranges::copy(std::array<std::uint8_t, 4>{color.Red, color.Green, color.Blue, 255},
                          &screen[at]);
      }
      if (control.DisposalMode == DISPOSE_BACKGROUND) {
        next[at + 3] = 0;
      } else if (control.DisposalMode != DISPOSE_PREVIOUS) {
        std::copy_n(&screen[at], 4, &next[at]);
      }
    }
  }
}

}  // namespace

// giflib decodes a row at a time, so memory does not grow with the number of frames.
void DecodeGif(Bytes bytes, const std::function<void(const Bitmap&, double)>& on_frame) {
  int error = 0;
  const auto close = [](GifFileType* gif) { DGifCloseFile(gif, nullptr); };
  const std::unique_ptr<GifFileType, decltype(close)> gif(DGifOpen(&bytes, ReadSome, &error),
                                                          close);
  CheckGif(gif != nullptr);
  const Size size{static_cast<std::size_t>(gif->SWidth), static_cast<std::size_t>(gif->SHeight)};
  CheckPictureSize(size.width, size.height);

  std::vector<std::uint8_t> screen(4 * size.area());
  std::vector<std::uint8_t> next = screen;
  constexpr GraphicsControlBlock kNoControl{DISPOSAL_UNSPECIFIED, false, 0, NO_TRANSPARENT_COLOR};
  GraphicsControlBlock control = kNoControl;
  // Some writers omit the trailer, so the end of the data also ends the loop.
  for (GifRecordType record = UNDEFINED_RECORD_TYPE;
       record != TERMINATE_RECORD_TYPE && !bytes.empty();) {
    CheckGif(DGifGetRecordType(gif.get(), &record) == GIF_OK);
    if (record == EXTENSION_RECORD_TYPE) ReadExtension(*gif, control);
    if (record != IMAGE_DESC_RECORD_TYPE) continue;
    DecodeFrame(*gif, control, size, screen, next);
    // A delay under 20 ms counts as unset and becomes 100 ms, as it does in browsers.
    on_frame({size, screen}, control.DelayTime < 2 ? 0.1 : control.DelayTime / 100.0);
    control = kNoControl;
  }
}

}  // namespace dotlight::effects
