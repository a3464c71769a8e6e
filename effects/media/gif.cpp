#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "base/text.h"
#include "effects/media/formats.h"
#include "effects/media/frame_writer.h"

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
    size_ = {static_cast<std::size_t>(gif_->SWidth), static_cast<std::size_t>(gif_->SHeight)};
    if (size_.area() > 0) CheckPictureSize(size_.width, size_.height);
  }
  GifReader(const GifReader&) = delete;
  GifReader& operator=(const GifReader&) = delete;

  /// Returns the picture's size, which is known once the first frame has been reached.
  [[nodiscard]] Size size() const { return size_; }

  [[nodiscard]] FrameRule rule() const {
    using enum FrameRule::Disposal;
    // Some writers use 4 for what the standard calls 3.
    const bool restores = control_.DisposalMode == DISPOSE_PREVIOUS || control_.DisposalMode == 4;
    const auto otherwise = control_.DisposalMode == DISPOSE_BACKGROUND ? kClear : kKeep;
    return {control_.DelayTime / 100.0, restores ? kRestore : otherwise};
  }

  /// Goes to the next frame. Returns false if there is none. As in browsers, the file may end or
  /// break anywhere after the first frame.
  bool NextFrame() {
    try {
      return FindFrame();
    } catch (const std::invalid_argument&) {
      if (!after_frame_) throw;
      return false;
    }
  }

  /// Writes the part of each row that lies on the screen. A frame with too few pixels stays
  /// unfinished.
  void ReadFrame(FrameWriter& writer) {
    const GifImageDesc& frame = gif_->Image;
    const auto left = static_cast<std::size_t>(frame.Left);
    std::vector<GifPixelType> indices(static_cast<std::size_t>(frame.Width));
    std::vector<std::uint8_t> rgba(
        4 * std::min(indices.size(), size_.width - std::min(left, size_.width)));
    using Passes = std::vector<std::pair<int, int>>;
    for (const auto& [first, step] :
         frame.Interlace ? Passes{{0, 8}, {4, 8}, {2, 4}, {1, 2}} : Passes{{0, 1}}) {
      for (int row = first; row < frame.Height; row += step) {
        if (DGifGetLine(gif_.get(), indices.data(), frame.Width) != GIF_OK) {
          Require(writer.animated() || row > 0);
          return;
        }
        const auto y = static_cast<std::size_t>(frame.Top) + static_cast<std::size_t>(row);
        if (y >= size_.height || rgba.empty()) continue;
        for (std::size_t x = 0; x < rgba.size() / 4; ++x)
          std::ranges::copy(ColorOf(indices[x]), &rgba[4 * x]);
        writer.AddRow(y, rgba, {left, 1});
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

  bool FindFrame() {
    control_ = kNoControl;
    rest_ = after_frame_.value_or(rest_);
    for (GifRecordType record = UNDEFINED_RECORD_TYPE; record != IMAGE_DESC_RECORD_TYPE;) {
      // Some writers put zeros between the blocks, or omit the trailer.
      rest_.remove_prefix(std::min(rest_.find_first_not_of('\0'), rest_.size()));
      if (record == TERMINATE_RECORD_TYPE || rest_.empty()) return false;
      Require(DGifGetRecordType(gif_.get(), &record) == GIF_OK);
      if (record == EXTENSION_RECORD_TYPE) ReadExtension();
    }
    Require(DGifGetImageHeader(gif_.get()) == GIF_OK);
    const GifImageDesc& frame = gif_->Image;
    // The screen grows to hold the first frame.
    if (!after_frame_) {
      size_ = CheckPictureSize(
          static_cast<std::size_t>(std::max(gif_->SWidth, frame.Left + frame.Width)),
          static_cast<std::size_t>(std::max(gif_->SHeight, frame.Top + frame.Height)));
    }
    Require(colors() != nullptr && frame.Width > 0 &&
            frame.Width * std::int64_t{frame.Height} <=
                16 * static_cast<std::int64_t>(size_.area()));
    after_frame_ = SkipBlocks(rest_);
    return true;
  }

  /// Returns what follows a frame's data, which is a row of blocks that each begin with their
  /// length.
  static std::string_view SkipBlocks(std::string_view data) {
    for (std::size_t length = 1; length > 0; data.remove_prefix(length + 1)) {
      Require(!data.empty());
      length = static_cast<unsigned char>(data[0]);
      Require(length < data.size());
    }
    return data;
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
  std::optional<std::string_view> after_frame_;
  std::unique_ptr<GifFileType, void (*)(GifFileType*)> gif_;
  Size size_;
  GraphicsControlBlock control_ = kNoControl;
};

}  // namespace

void DecodeGif(std::string_view file, const PictureOutput& output) {
  // The frames are first counted without decoding them, so that too many are refused before the
  // work.
  GifReader counter(file);
  std::size_t count = 0;
  while (counter.NextFrame()) CheckFrameCount(++count, counter.size(), output.size);
  if (count == 0) Refuse("it is a GIF without any frame");

  FrameWriter writer(output, counter.size(), count, 0);
  for (GifReader reader(file); reader.NextFrame(); writer.EndFrame()) {
    writer.BeginFrame(reader.rule());
    reader.ReadFrame(writer);
  }
}

}  // namespace dotlight::effects
